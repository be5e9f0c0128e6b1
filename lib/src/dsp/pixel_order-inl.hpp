// Moves pixels between interleaved bytes in memory and one vector for each channel.

#if defined(JFIF_PIXEL_ORDER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef JFIF_PIXEL_ORDER_INL
#undef JFIF_PIXEL_ORDER_INL
#else
#define JFIF_PIXEL_ORDER_INL
#endif

#include "dsp/constants.hpp"
#include "dsp/kernels.hpp"
#include "simd/ops-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// For `elements16` pixels, each times sample_unit: green, and the first and the last channel less green.
struct Differences {
  I16 green;
  I16 first;
  I16 last;
};

/// The three colours of `vector_bytes` pixels.
using Channels = std::array<U8, 3>;

#ifndef JFIF_NEON

/// Where a pixel's first or last channel lies, and then its green.
template <std::size_t PixelSize, std::size_t Offset>
constexpr std::size_t with_green(std::size_t byte, bool is_last) {
  return byte / 2 * PixelSize + Offset + (byte % 2 == 1 ? 1 : is_last ? 2 : 0);
}

/// The colours start `Offset` bytes into each pixel. With three bytes a pixel the loads overlap, so that none
/// passes the last pixel.
template <std::size_t PixelSize, std::size_t Offset>
HWY_INLINE Differences load_pixels(const std::uint8_t* pixels) {
#if HWY_TARGET == HWY_AVX3_DL
  static constexpr std::size_t second = 32 * PixelSize - 64;
  static constexpr auto indices = byte_pattern<128>([](std::size_t i) {
    const std::size_t at = with_green<PixelSize, Offset>(i % 64, i >= 64);
    return at < 64 ? at : at - second + 64;
  });
  const U8 low = hn::LoadU(u8, pixels);
  const U8 high = hn::LoadU(u8, pixels + second);
  const U8 first = pick_bytes(low, high, indices.data());
  const U8 last = pick_bytes(low, high, indices.data() + 64);
#else
  static constexpr std::size_t second = 8 * PixelSize - 16;
  const auto four_pixels = [&](auto half) JFIF_INLINE_LAMBDA {
    static constexpr Shuffle pattern = byte_pattern<16>([](std::size_t i) {
      return with_green<PixelSize, Offset>(i % 8, i >= 8) + decltype(half)::value * (4 * PixelSize - second);
    });
    const U8 bytes = load_cells([&](std::size_t c) { return pixels + c * 8 * PixelSize + half * second; });
    return hn::BitCast(u64, shuffle(bytes, pattern));
  };
  const U64 low = four_pixels(std::integral_constant<std::size_t, 0>());
  const U64 high = four_pixels(std::integral_constant<std::size_t, 1>());
  const U8 first = hn::BitCast(u8, hn::InterleaveLower(u64, low, high));
  const U8 last = hn::BitCast(u8, hn::InterleaveUpper(u64, low, high));
#endif
  return {weigh_pairs(first, 0, sample_unit), weigh_pairs(first, sample_unit, -sample_unit),
          weigh_pairs(last, sample_unit, -sample_unit)};
}

/// Three has no factor in common with the size of a vector or a cell. So one shuffle can move each sample of
/// a channel to its place in whichever of three vectors it belongs to, and blends do the rest.
HWY_INLINE void store_triples(const Channels& channels, std::uint8_t* pixels) {
  static constexpr std::size_t span = target_isa == Isa::avx512 ? 64 : 16;
  static constexpr std::size_t a_third = span == 64 ? 43 : 11;  // Modulo `span`.
  Channels placed;
  unroll<3>([&](auto c) JFIF_INLINE_LAMBDA {
    static constexpr auto pattern =
        byte_pattern<span>([](std::size_t i) { return (i + span - decltype(c)::value) * a_third % span; });
    placed[c] = shuffle(channels[c], pattern);
  });
  unroll<3>([&](auto part) JFIF_INLINE_LAMBDA {
    constexpr std::size_t first = (3 - part) % 3;  // Where channel 0 comes first, as `span` % 3 is 1.
    const U8 two = blend_thirds<(first + 1) % 3>(placed[0], placed[1]);
    const U8 bytes = blend_thirds<(first + 2) % 3>(two, placed[2]);
    if constexpr (span == vector_bytes) {
      hn::StoreU(bytes, u8, pixels + part * span);
    } else {
      unroll<cells>([&](auto c) JFIF_INLINE_LAMBDA {
        hn::StoreU(cell_of<c>(bytes), hn::Full128<std::uint8_t>(), pixels + (3 * c + part) * span);
      });
    }
  });
}

#else

template <std::size_t PixelSize, std::size_t Offset>
HWY_INLINE Differences load_pixels(const std::uint8_t* pixels) {
  std::array<hn::Vec<decltype(half_u8)>, 4> bytes;
  if constexpr (PixelSize == 3) {
    hn::LoadInterleaved3(half_u8, pixels, bytes[0], bytes[1], bytes[2]);
  } else {
    hn::LoadInterleaved4(half_u8, pixels, bytes[0], bytes[1], bytes[2], bytes[3]);
  }
  const auto channel = [&](std::size_t c) JFIF_INLINE_LAMBDA { return widen_shifted<4>(bytes[Offset + c]); };
  return {channel(1), channel(0) - channel(1), channel(2) - channel(1)};
}

HWY_INLINE void store_triples(const Channels& channels, std::uint8_t* pixels) {
  hn::StoreInterleaved3(channels[0], channels[1], channels[2], u8, pixels);
}

#endif

template <std::size_t PixelSize, std::size_t Offset>
HWY_INLINE void store_pixels(const Channels& channels, std::uint8_t* pixels) {
  const U8 opaque = hn::Set(u8, 255);
  if constexpr (PixelSize == 3) {
    store_triples(channels, pixels);
  } else if constexpr (Offset == 0) {
    hn::StoreInterleaved4(channels[0], channels[1], channels[2], opaque, u8, pixels);
  } else {
    hn::StoreInterleaved4(opaque, channels[0], channels[1], channels[2], u8, pixels);
  }
}

HWY_INLINE I16 load_samples(const std::uint8_t* samples) {
  return hn::PromoteTo(i16, hn::LoadU(half_u8, samples));
}

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
