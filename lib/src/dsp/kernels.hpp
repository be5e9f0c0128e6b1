// The pixel kernels. plain_kernels.cpp says what each computes; the vector versions match it to the bit.
#pragma once

#include <array>
#include <jfif/image.hpp>
#include <span>

#include "dsp/filter.hpp"
#include "model/block.hpp"
#include "model/frame.hpp"
#include "model/pixels.hpp"
#include "model/turn.hpp"
#include "simd/isa.hpp"

namespace jfif::dsp {

/// Rows of samples have this many bytes to spare on both sides, which kernels may read, and on the right
/// also write. The caller's pixels have no such margin and are never overrun.
inline constexpr std::size_t row_margin = 128;

/// split_colour() makes a multiple of this many chroma samples.
constexpr std::uint32_t split_unit(Isa isa) {
  return isa == Isa::avx512 ? 32 : 16;
}

/// The transforms work on up to this many columns at once, and so read or write as far.
inline constexpr std::uint32_t transform_unit = 32;

/// On the way to the encoder, samples are centred on zero and keep 4 bits of fraction, and unquantized
/// coefficients keep 5. That is the most that 16-bit elements hold.
inline constexpr int sample_unit = 16;
inline constexpr int coefficient_unit = 32;

/// What bytes stand for. Video's ranges are expanded to JPEG's.
enum class SampleRange : std::uint8_t { full, video_luma, video_chroma };

/// How the samples of one component lie in a row: each is `offset` bytes into a group of `spacing`.
struct SampleFormat {
  std::size_t spacing = 1;  // 1, 2 or 4.
  std::size_t offset = 0;
  SampleRange range = SampleRange::full;
};

/// A rectangle of one component's samples, in the caller's memory.
struct ByteSamples {
  [[nodiscard]] const std::uint8_t* row(std::uint32_t y) const {
    return top + static_cast<std::ptrdiff_t>(y) * stride;
  }

  const std::uint8_t* top = nullptr;  // The first group of bytes.
  std::ptrdiff_t stride = 0;
  Size size{};
  SampleFormat format{};
};

/// Room for Y, Cb, Cr and K, as centred samples (see sample_unit). A row holds a multiple of `row_unit`.
struct SamplePlanes {
  static constexpr std::size_t row_unit = 4 * split_unit(Isa::avx512);

  [[nodiscard]] std::int16_t* row(std::size_t component, std::size_t y) const {
    return tops[component] + y * stride;
  }

  std::array<std::int16_t*, max_components> tops{};
  std::size_t stride = 0;
};

/// libjpeg's triangle filters, named for the directions in which they double the samples.
enum class Smoothing : std::uint8_t { horizontal, vertical, both };

/// The rows of samples that an upsampled row lies between.
struct RowsAround {
  const std::uint8_t* nearer;
  const std::uint8_t* farther;
  bool is_farther_above;
};

/// The blocks at blocks[offsets[i]].
struct BlockRow {
  const Block* blocks = nullptr;
  std::span<const std::uint32_t> offsets;
  /// Null, or `blocks` again, to have the AC coefficients set to zero if they are used. DC is then undefined.
  /// That is cheapest while they are at hand.
  Block* to_clear = nullptr;
};

using PlaneRows = std::array<const std::uint8_t*, 3>;

/// resample_across() takes up to this many rows at a time, and takes as long for fewer.
inline constexpr std::uint32_t resample_unit = 16;

struct Kernels {
  /// What they are compiled for.
  Isa isa;

  /// Makes rows of centred samples, and reads no more groups of bytes than it must.
  void (*widen)(const ByteSamples& from, std::int16_t* samples, std::size_t stride);

  /// Converts to YCbCr and averages chroma. `sampling` is luma's: 1x1, 2x1, 1x2, 2x2 or 4x1. The pixels are a
  /// multiple of split_unit() times its horizontal factor wide, and their last row repeats down to `height`.
  void (*split_colour)(const ImageView& pixels, std::uint32_t height, Sampling sampling,
                       const SamplePlanes& to);

  /// Transforms a row of blocks into blocks[offsets[i]], and quantizes them unless `reciprocals` is null.
  /// Like the other transforms, it prefetches `upcoming` as it goes: see upcoming.hpp.
  void (*forward_dct)(const std::int16_t* samples, std::size_t stride, const Block* reciprocals,
                      std::span<const std::uint32_t> offsets, Block* blocks, Bytes upcoming);

  /// Likewise from full-range bytes, as if they had been widened. It reads a multiple of `transform_unit`
  /// columns.
  void (*forward_dct_of_bytes)(const std::uint8_t* bytes, std::ptrdiff_t stride, const Block* reciprocals,
                               std::span<const std::uint32_t> offsets, Block* blocks, Bytes upcoming);

  /// What forward_dct does when it is given reciprocals.
  void (*quantize)(const Block& coefficients, const Block& reciprocals, Block& quantized);

  /// Turns a row of blocks into squares of `size` samples a side: 8, 4, 2 or 1.
  void (*inverse_dct)(const BlockRow& row, const Block& steps, unsigned size, std::uint8_t* samples,
                      std::size_t stride, Bytes upcoming);

  /// Turns blocks in the DCT domain: transposing swaps the frequencies, and mirroring negates the odd ones.
  /// Values that no sequential code can hold, which only damage gives, are clamped. Returns whether any were.
  bool (*turn_blocks)(const Block* blocks, std::span<const std::uint32_t> offsets, Turn turn, Block* turned);

  /// Copies blocks, with their coefficients row by row in place of zigzag order.
  void (*to_natural_order)(const Block* blocks, std::span<const std::uint32_t> offsets, Block* natural);
  /// And back.
  void (*to_zigzag_order)(const Block* natural, std::span<const std::uint32_t> offsets, Block* blocks);

  /// Makes an output row from `count` samples of each two rows.
  void (*upsample)(std::span<const RowsAround> rows, std::size_t count, Smoothing smoothing,
                   std::uint8_t* out, std::size_t stride);

  /// Both write colour pixels, from YCbCr and from RGB. `rows` has one item for each of theirs.
  void (*merge_ycbcr)(const PlaneRows* rows, const MutableImageView& pixels, Bytes upcoming);
  void (*merge_rgb)(const PlaneRows* rows, const MutableImageView& pixels, Bytes upcoming);

  /// Filters each of the rows into out[y], which needs a row_margin on the right. The filter's windows must
  /// start at even columns. `scratch` has room for resample_scratch_size().
  void (*resample_across)(const ImageView& rows, const Filter& filter, std::span<std::int16_t> scratch,
                          std::uint8_t* const* out);

  /// Makes `count` bytes of the filter's output row `y`, from rows[0] to rows[filter.taps - 1].
  void (*resample_down)(const std::uint8_t* const* rows, const Filter& filter, std::size_t y,
                        std::size_t count, std::uint8_t* out);
};

extern const Kernels plain_kernels;
const Kernels& kernels_for(Isa isa);

/// Enough for the columns under 16 outputs, for whole loads at both ends of them, and to go on for a while
/// before they must be moved back.
inline std::size_t resample_scratch_size(const Filter& filter, std::size_t pixel_size) {
  constexpr std::size_t spare_columns = 2 * 16 + 128;
  return (filter.widest_reach(16) + spare_columns) * pixel_size * resample_unit;
}

/// 32768 / step: what the quantizing kernels multiply by.
inline Block reciprocals_of(const ZigzagSteps& steps) {
  Block reciprocals{};
  for (std::size_t k = 0; k < 64; ++k) {
    // Vectors divide only floats, which truncate to the exact quotient for numbers this small.
    const int dividend = steps[k] == 1 ? INT16_MAX : 32768 + steps[k] / 2;
    reciprocals[k] = static_cast<std::int16_t>(static_cast<float>(dividend) / static_cast<float>(steps[k]));
  }
  return reciprocals;
}

/// Rounded as libjpeg does it.
template <class Sample = std::uint8_t>
constexpr Sample luma_of(std::uint32_t red, std::uint32_t green, std::uint32_t blue) {
  return static_cast<Sample>((19595 * red + 38470 * green + 7471 * blue + 32768) >> 16);
}

}  // namespace jfif::dsp
