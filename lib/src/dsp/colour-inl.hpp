// Colour conversion in both directions, with chroma averaged on the way in.

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

HWY_INLINE I16 times(I16 v, std::int16_t factor) {
  return hn::MulFixedPoint15(v, hn::Set(i16, factor));
}

/// Pieces read many rows a little at a time, which the CPU's own prefetcher follows badly.
inline constexpr std::size_t piece_width = 256;

/// The first and the last channel, less green.
struct Differences {
  I16 first;
  I16 last;
};

/// Writes the luma of `Across` vectors by `Down` rows, and sums their differences into one vector.
template <std::size_t PixelSize, std::size_t Offset, std::size_t Across, std::size_t Down>
HWY_INLINE Differences split_luma(const SplitRows& rows, std::size_t x, I16 first_weight, I16 last_weight) {
  if constexpr (Across > 1) {
    const Differences left =
        split_luma<PixelSize, Offset, Across / 2, Down>(rows, x, first_weight, last_weight);
    const Differences right = split_luma<PixelSize, Offset, Across / 2, Down>(
        rows, x + Across / 2 * elements16, first_weight, last_weight);
    const I16 ones = hn::Set(i16, 1);
    return {separate_halves(pack(multiply_pairs(left.first, ones), multiply_pairs(right.first, ones))),
            separate_halves(pack(multiply_pairs(left.last, ones), multiply_pairs(right.last, ones)))};
  } else {
    Differences sum{hn::Zero(i16), hn::Zero(i16)};
    unroll<Down>([&](auto row) JFIF_INLINE_LAMBDA {
      const std::uint8_t* from = rows.pixels[row] + x * PixelSize;
      prefetch<elements16 * PixelSize>(from, piece_width * PixelSize);
      const Channels pixels = load_pixels<PixelSize, Offset>(from);
      const I16 first = hn::ShiftLeft<4>(pixels[0] - pixels[1]);
      const I16 last = hn::ShiftLeft<4>(pixels[2] - pixels[1]);
      const I16 y = hn::ShiftLeft<4>(pixels[1] - hn::Set(i16, 128)) +
                    hn::MulFixedPoint15(first, first_weight) + hn::MulFixedPoint15(last, last_weight);
      hn::StoreU(y, i16, rows.y[row] + x);
      sum = {sum.first + first, sum.last + last};
    });
    return sum;
  }
}

// Red and blue play mirrored parts, so their order only swaps weights and destinations.
template <std::size_t PixelSize, std::size_t Offset, std::size_t Across, std::size_t Down>
void split_rows(SplitRows rows, std::size_t count, bool blue_first) {
  constexpr ChromaFactors factors = chroma_factors[Across * Down / 2];
  const I16 first_weight = hn::Set(i16, blue_first ? y_from_blue : y_from_red);
  const I16 last_weight = hn::Set(i16, blue_first ? y_from_red : y_from_blue);
  const std::int16_t first_in_last = blue_first ? factors.cr_blue : factors.cb_red;
  const std::int16_t last_in_first = blue_first ? factors.cb_red : factors.cr_blue;
  std::int16_t* first_chroma = blue_first ? rows.cb : rows.cr;
  std::int16_t* last_chroma = blue_first ? rows.cr : rows.cb;
  for (std::size_t x = 0; x < count; x += Across * elements16) {
    const auto [first, last] =
        split_luma<PixelSize, Offset, Across, Down>(rows, x, first_weight, last_weight);
    hn::StoreU(times(first, factors.half) + times(last, last_in_first), i16, first_chroma + x / Across);
    hn::StoreU(times(last, factors.half) + times(first, first_in_last), i16, last_chroma + x / Across);
  }
}

template <std::size_t PixelSize, std::size_t Offset>
auto split_function(Sampling sampling) {
  if (sampling.horizontal == 4) return split_rows<PixelSize, Offset, 4, 1>;
  if (sampling.horizontal == 2) {
    return sampling.vertical == 2 ? split_rows<PixelSize, Offset, 2, 2> : split_rows<PixelSize, Offset, 2, 1>;
  }
  return sampling.vertical == 2 ? split_rows<PixelSize, Offset, 1, 2> : split_rows<PixelSize, Offset, 1, 1>;
}

inline void split_colour(const SplitRows& rows, std::size_t count, PixelFormat format, Sampling sampling) {
  const auto split = bytes_per_pixel(format) == 3 ? split_function<3, 0>(sampling)
                     : colour_offset(format) == 0 ? split_function<4, 0>(sampling)
                                                  : split_function<4, 1>(sampling);
  split(rows, count, is_blue_first(format));
}

// Whole multiples of the chroma are split off so that the factors fit 16 bits. For red and blue, dropping
// the last bit of the factor changes the result for none of the 256 inputs.
HWY_INLINE Channels ycbcr_to_rgb(const Channels& ycbcr) {
  const I16 y = ycbcr[0];
  const I16 cb = ycbcr[1] - hn::Set(i16, 128);
  const I16 cr = ycbcr[2] - hn::Set(i16, 128);
  const I16 weights =
      hn::BitCast(i16, hn::Set(i32, (green_from_cr + 65536) << 16 | (green_from_cb & 0xFFFF)));
  const I32 half = hn::Set(i32, 1 << 15);
  const I32 even = multiply_add_pairs(
      half, hn::OddEven(hn::BitCast(i16, hn::ShiftLeft<16>(hn::BitCast(i32, cr))), cb), weights);
  const I32 odd = multiply_add_pairs(
      half, hn::OddEven(cr, hn::BitCast(i16, hn::ShiftRight<16>(hn::BitCast(i32, cb)))), weights);
  return {y + cr + times(cr, (red_from_cr - 65536) / 2),
          y - cr + hn::OddEven(hn::BitCast(i16, odd), hn::BitCast(i16, hn::ShiftRight<16>(even))),
          y + cb + times(cb, (blue_from_cb - 65536) / 2)};
}

template <bool FromYcbcr, PixelFormat Format>
void merge_row(PlaneRows rows, std::size_t count, std::uint8_t* pixels) {
  constexpr std::size_t pixel_size = bytes_per_pixel(Format);
  const auto merge_at = [&](std::size_t x, std::uint8_t* to) JFIF_INLINE_LAMBDA {
    Channels channels{load_samples(rows[0] + x), load_samples(rows[1] + x), load_samples(rows[2] + x)};
    if constexpr (FromYcbcr) channels = ycbcr_to_rgb(channels);
    if constexpr (is_blue_first(Format)) channels = {channels[2], channels[1], channels[0]};
    store_pixels<pixel_size, colour_offset(Format)>(channels, to);
  };
  if (count < elements16) {
    std::array<std::uint8_t, elements16 * pixel_size> whole;
    merge_at(0, whole.data());
    std::memcpy(pixels, whole.data(), count * pixel_size);
    return;
  }
  const std::size_t last = count - elements16;
  for (std::size_t x = 0; x < last; x += elements16) {
    prefetch<elements16 * pixel_size>(pixels + x * pixel_size, 2048);
    merge_at(x, pixels + x * pixel_size);
  }
  merge_at(last, pixels + last * pixel_size);  // It overlaps the one before, in place of overrunning the row.
}

template <bool FromYcbcr>
void merge(PlaneRows rows, std::size_t count, PixelFormat format, std::uint8_t* pixels) {
  switch (format) {
    case PixelFormat::bgr: return merge_row<FromYcbcr, PixelFormat::bgr>(rows, count, pixels);
    case PixelFormat::rgba: return merge_row<FromYcbcr, PixelFormat::rgba>(rows, count, pixels);
    case PixelFormat::bgra: return merge_row<FromYcbcr, PixelFormat::bgra>(rows, count, pixels);
    case PixelFormat::argb: return merge_row<FromYcbcr, PixelFormat::argb>(rows, count, pixels);
    case PixelFormat::abgr: return merge_row<FromYcbcr, PixelFormat::abgr>(rows, count, pixels);
    default: return merge_row<FromYcbcr, PixelFormat::rgb>(rows, count, pixels);
  }
}

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
