// Moves pixels between interleaved bytes in memory and one 16-bit vector for each channel.

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// The three colours of `elements16` pixels, which start `Offset` bytes into each.
using Channels = std::array<I16, 3>;

template <std::size_t Size, class Index>
constexpr std::array<std::uint8_t, Size> byte_pattern(Index index) {
  std::array<std::uint8_t, Size> pattern{};
  for (std::size_t i = 0; i < Size; ++i) pattern[i] = static_cast<std::uint8_t>(index(i));
  return pattern;
}

#if HWY_TARGET == HWY_AVX3_DL

template <std::size_t PixelSize, std::size_t Offset>
HWY_INLINE Channels load_pixels(const std::uint8_t* pixels) {
  // With three bytes a pixel the two loads overlap, so that neither passes the last pixel.
  constexpr std::size_t second = 32 * PixelSize - 64;
  const U8 low = hn::LoadU(u8, pixels);
  const U8 high = hn::LoadU(u8, pixels + second);
  Channels channels;
  unroll<3>([&](auto channel) JFIF_INLINE_LAMBDA {
    static constexpr auto indices = byte_pattern<64>([](std::size_t i) {
      const std::size_t at = i / 2 * PixelSize + Offset + decltype(channel)::value;
      return at < 64 ? at : at - second + 64;
    });
    channels[channel] = hn::BitCast(i16, pick_bytes(low, high, indices.data())) & hn::Set(i16, 255);
  });
  return channels;
}

template <std::size_t PixelSize, std::size_t Offset>
HWY_INLINE void store_pixels(const Channels& channels, std::uint8_t* pixels) {
  const U8 first_two = pack(channels[0], channels[1]);
  const U8 last_two = pack(channels[2], hn::Set(i16, 255));
  static constexpr auto indices = byte_pattern<128>([](std::size_t i) {
    const std::size_t pixel = i / PixelSize % 32;
    const std::size_t channel = (i + PixelSize - Offset) % PixelSize;
    return channel / 2 * 64 + pixel / 8 * 16 + channel % 2 * 8 + pixel % 8;
  });
  hn::StoreU(pick_bytes(first_two, last_two, indices.data()), u8, pixels);
  const U8 rest = pick_bytes(first_two, last_two, indices.data() + 64);
  if constexpr (PixelSize == 4) {
    hn::StoreU(rest, u8, pixels + 64);
  } else {
    hn::StoreU(hn::LowerHalf(rest), half_u8, pixels + 64);
  }
}

#else

// A cell's eight pixels are covered by its first and its last 16 bytes.
template <std::size_t PixelSize>
inline constexpr std::size_t last_bytes = 8 * PixelSize - 16;

template <std::size_t PixelSize, std::size_t Offset>
HWY_INLINE Channels load_pixels(const std::uint8_t* pixels) {
  const U8 low = load_cells([&](std::size_t c) { return pixels + c * 8 * PixelSize; });
  const U8 high =
      load_cells([&](std::size_t c) { return pixels + c * 8 * PixelSize + last_bytes<PixelSize>; });
  Channels channels;
  unroll<3>([&](auto channel) JFIF_INLINE_LAMBDA {
    static constexpr Shuffle from_low = byte_pattern<16>([](std::size_t i) {
      return i % 2 == 0 && i < 8 ? i / 2 * PixelSize + Offset + decltype(channel)::value : none;
    });
    static constexpr Shuffle from_high = byte_pattern<16>([](std::size_t i) {
      return i % 2 == 0 && i >= 8
                 ? i / 2 * PixelSize + Offset + decltype(channel)::value - last_bytes<PixelSize>
                 : none;
    });
    channels[channel] = hn::BitCast(i16, shuffle(low, from_low) | shuffle(high, from_high));
  });
  return channels;
}

/// The 16 bytes from `Start` on of a cell's interleaved pixels.
template <std::size_t PixelSize, std::size_t Offset, std::size_t Start>
HWY_INLINE U8 interleave(U8 first_two, U8 last_two) {
  constexpr auto pattern = [](std::size_t source) {
    return byte_pattern<16>([source](std::size_t i) {
      const std::size_t channel = (Start + i + PixelSize - Offset) % PixelSize;
      return channel / 2 == source ? channel % 2 * 8 + (Start + i) / PixelSize : none;
    });
  };
  static constexpr std::array<Shuffle, 2> patterns{pattern(0), pattern(1)};
  return shuffle(first_two, patterns[0]) | shuffle(last_two, patterns[1]);
}

template <std::size_t PixelSize, std::size_t Offset>
HWY_INLINE void store_pixels(const Channels& channels, std::uint8_t* pixels) {
  const U8 first_two = pack(channels[0], channels[1]);
  const U8 last_two = pack(channels[2], hn::Set(i16, 255));
  const U8 low = interleave<PixelSize, Offset, 0>(first_two, last_two);
  const U8 high = interleave<PixelSize, Offset, last_bytes<PixelSize>>(first_two, last_two);
  unroll<cells>([&](auto c) JFIF_INLINE_LAMBDA {
    const hn::Full128<std::uint8_t> cell;
    hn::StoreU(cell_of<c>(low), cell, pixels + c * 8 * PixelSize);
    hn::StoreU(cell_of<c>(high), cell, pixels + c * 8 * PixelSize + last_bytes<PixelSize>);
  });
}

#endif

HWY_INLINE I16 load_samples(const std::uint8_t* samples) {
  return hn::PromoteTo(i16, hn::LoadU(half_u8, samples));
}

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
