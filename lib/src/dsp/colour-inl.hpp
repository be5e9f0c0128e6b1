// Colour conversion in both directions, with chroma averaged on the way in.

#if defined(JFIF_COLOUR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef JFIF_COLOUR_INL
#undef JFIF_COLOUR_INL
#else
#define JFIF_COLOUR_INL
#endif

#include "dsp/pixel_order-inl.hpp"
#include "dsp/upcoming.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

HWY_INLINE I16 times(I16 v, std::int16_t factor) {
  return hn::MulFixedPoint15(v, hn::Set(i16, factor));
}

/// Pieces read many rows a little at a time, which the CPU's own prefetcher follows badly.
inline constexpr std::size_t piece_width = 256;

/// Differences, summed over the pixels that share their chroma.
struct Sums {
  I16 first;
  I16 last;
};

/// The one or two rows that a row of chroma covers.
struct SplitRows {
  std::array<const std::uint8_t*, 2> pixels;
  std::array<std::int16_t*, 2> y;
};

/// Writes the luma of `Across` vectors by `Down` rows, and sums their differences into one vector.
template <std::size_t PixelSize, std::size_t Offset, std::size_t Across, std::size_t Down>
HWY_INLINE Sums split_luma(const SplitRows& rows, std::size_t x, I16 first_weight, I16 last_weight) {
  if constexpr (Across > 1) {
    const Sums left = split_luma<PixelSize, Offset, Across / 2, Down>(rows, x, first_weight, last_weight);
    const Sums right = split_luma<PixelSize, Offset, Across / 2, Down>(rows, x + Across / 2 * elements16,
                                                                       first_weight, last_weight);
    return {separate_halves(add_pairs(left.first, right.first)),
            separate_halves(add_pairs(left.last, right.last))};
  } else {
    Sums sum{hn::Zero(i16), hn::Zero(i16)};
    unroll<Down>([&](auto row) JFIF_INLINE_LAMBDA {
      const std::uint8_t* from = rows.pixels[row] + x * PixelSize;
      prefetch<elements16 * PixelSize>(from, piece_width * PixelSize);
      const auto [green, first, last] = load_pixels<PixelSize, Offset>(from);
      const I16 y = green - hn::Set(i16, 128 * sample_unit) + hn::MulFixedPoint15(first, first_weight) +
                    hn::MulFixedPoint15(last, last_weight);
      hn::StoreU(y, i16, rows.y[row] + x);
      sum = {sum.first + first, sum.last + last};
    });
    return sum;
  }
}

// Red and blue play mirrored parts, so their order only swaps weights and destinations.
template <std::size_t PixelSize, std::size_t Offset, std::size_t Across, std::uint32_t Down>
void split_rows(ImageView pixels, std::uint32_t height, SamplePlanes to) {
  static_assert(split_unit(target_isa) % elements16 == 0);
  const bool blue_first = is_blue_first(pixels.format);
  constexpr ChromaFactors factors = chroma_factors[Across * Down / 2];
  const I16 first_weight = hn::Set(i16, blue_first ? y_from_blue : y_from_red);
  const I16 last_weight = hn::Set(i16, blue_first ? y_from_red : y_from_blue);
  const std::int16_t first_in_last = blue_first ? factors.cr_blue : factors.cb_red;
  const std::int16_t last_in_first = blue_first ? factors.cb_red : factors.cr_blue;
  for (std::uint32_t y = 0; y < height; y += Down) {
    const auto pixels_at = [&](std::uint32_t row) {
      return pixels.row(std::min(row, pixels.height - 1)).data();
    };
    const SplitRows rows{{pixels_at(y), pixels_at(y + Down - 1)}, {to.row(0, y), to.row(0, y + Down - 1)}};
    std::int16_t* first_chroma = to.row(blue_first ? 1 : 2, y / Down);
    std::int16_t* last_chroma = to.row(blue_first ? 2 : 1, y / Down);
    for (std::size_t x = 0; x < pixels.width; x += Across * elements16) {
      const auto [first, last] =
          split_luma<PixelSize, Offset, Across, Down>(rows, x, first_weight, last_weight);
      hn::StoreU(times(first, factors.half) + times(last, last_in_first), i16, first_chroma + x / Across);
      hn::StoreU(times(last, factors.half) + times(first, first_in_last), i16, last_chroma + x / Across);
    }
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

inline void split_colour(const ImageView& pixels, std::uint32_t height, Sampling sampling,
                         const SamplePlanes& to) {
  const PixelFormat format = pixels.format;
  const auto split = bytes_per_pixel(format) == 3 ? split_function<3, 0>(sampling)
                     : colour_offset(format) == 0 ? split_function<4, 0>(sampling)
                                                  : split_function<4, 1>(sampling);
  split(pixels, height, to);
}

/// Half of each cell's pixels, not yet clamped. Fewer bits of each factor, rounded in other places, give what
/// libjpeg's arithmetic gives for all 65,536 colours, and fit 16 bits.
template <bool Upper>
HWY_INLINE std::array<I16, 3> rgb_of_half(const Channels& ycbcr) {
  const auto weighed = [&](int cb, int cr) JFIF_INLINE_LAMBDA {
    return weigh_centred<Upper>(ycbcr[1], ycbcr[2], static_cast<std::int8_t>(cb),
                                static_cast<std::int8_t>(cr));
  };
  // x86 has no negative weights.
  constexpr int sign = target_isa == Isa::neon ? 1 : -1;
  constexpr int from_cb = sign * green_from_cb / 2;
  constexpr int from_cr = sign * green_from_cr / 2;
  const I16 green = shift_rounding<7>(weighed(from_cb / 256, from_cr / 256) +
                                      hn::ShiftRight<8>(weighed(from_cb % 256, from_cr % 256)));
  const I16 y = hn::BitCast(i16, widen_half<Upper>(ycbcr[0]));
  return {y + times(weighed(0, 2), (red_from_cr + 2) / 4), sign > 0 ? y + green : y - green,
          y + times(weighed(2, 0), (blue_from_cb + 2) / 4)};
}

template <bool FromYcbcr, PixelFormat Format>
HWY_INLINE void merge_vector(const PlaneRows& rows, std::size_t x, std::uint8_t* to) {
  Channels channels{hn::LoadU(u8, rows[0] + x), hn::LoadU(u8, rows[1] + x), hn::LoadU(u8, rows[2] + x)};
  if constexpr (FromYcbcr) {
    const std::array lower = rgb_of_half<false>(channels);
    const std::array upper = rgb_of_half<true>(channels);
    channels = {pack(lower[0], upper[0]), pack(lower[1], upper[1]), pack(lower[2], upper[2])};
  }
  if constexpr (is_blue_first(Format)) channels = {channels[2], channels[1], channels[0]};
  store_pixels<bytes_per_pixel(Format), colour_offset(Format)>(channels, to);
}

template <bool FromYcbcr, PixelFormat Format>
HWY_NOINLINE void merge_rows(const PlaneRows* all_rows, const MutableImageView pixels, Bytes upcoming) {
  constexpr std::size_t pixel_size = bytes_per_pixel(Format);
  const std::size_t width = pixels.width;
  // With short vectors, the loop itself would be a fifth of the instructions.
  constexpr std::size_t vectors = target_isa == Isa::neon || target_isa == Isa::sse4 ? 2 : 1;
  constexpr std::size_t unit = vectors * vector_bytes;
  const bool is_narrow = width < unit;
  const std::size_t last = is_narrow ? 0 : width - unit;
  Prefetcher prefetcher(upcoming, ceil_div(width, unit) * pixels.height);
  for (std::uint32_t y = 0; y < pixels.height; ++y) {
    const PlaneRows rows = all_rows[y];
    std::array<std::uint8_t, unit * pixel_size> whole;
    std::uint8_t* const to = is_narrow ? whole.data() : pixels.row(y).data();
    for (std::size_t next = 0; next < width; next += unit) {
      prefetcher.advance();
      // The last overlaps the one before, in place of overrunning the row.
      const std::size_t first = std::min(next, last);
      unroll<vectors>([&](auto v) JFIF_INLINE_LAMBDA {
        const std::size_t x = first + v * vector_bytes;
        merge_vector<FromYcbcr, Format>(rows, x, to + x * pixel_size);
      });
    }
    if (is_narrow) copy_short(whole.data(), width * pixel_size, pixels.row(y).data());
  }
}

template <bool FromYcbcr>
void merge(const PlaneRows* rows, const MutableImageView& pixels, Bytes upcoming) {
  switch (pixels.format) {
    case PixelFormat::bgr: return merge_rows<FromYcbcr, PixelFormat::bgr>(rows, pixels, upcoming);
    case PixelFormat::rgba: return merge_rows<FromYcbcr, PixelFormat::rgba>(rows, pixels, upcoming);
    case PixelFormat::bgra: return merge_rows<FromYcbcr, PixelFormat::bgra>(rows, pixels, upcoming);
    case PixelFormat::argb: return merge_rows<FromYcbcr, PixelFormat::argb>(rows, pixels, upcoming);
    case PixelFormat::abgr: return merge_rows<FromYcbcr, PixelFormat::abgr>(rows, pixels, upcoming);
    default: return merge_rows<FromYcbcr, PixelFormat::rgb>(rows, pixels, upcoming);
  }
}

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
