// The kernels of SSIMULACRA 2. plain_kernels.cpp says what each computes; the vector versions match it to the
// bit, and so do each step in the same order.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "simd/isa.hpp"

namespace jfif::metric {

/// Kernels may read and write up to this many values past the end of a row.
inline constexpr std::size_t row_slack = 32;

/// The metric's recursive Gaussian (Charalampidis 2016, sigma 1.5) is exactly this filter, from the middle
/// outwards.
inline constexpr std::size_t blur_radius = 4;
inline constexpr std::array<float, blur_radius + 1> blur_taps{0.264621105F, 0.212928592F, 0.109335373F,
                                                              0.036011115F, 0.009414368F};

/// at(blur_radius) is the middle value.
template <class At>
float blur_of(At at) {
  float sum = at(blur_radius) * blur_taps[0];
  for (std::size_t i = 1; i <= blur_radius; ++i) {
    sum += (at(blur_radius - i) + at(blur_radius + i)) * blur_taps[i];
  }
  return sum;
}

/// JPEG XL's XYB: how linear red, green and blue excite the long, medium and short cones,
inline constexpr std::array<std::array<float, 3>, 3> cone_mixes{
    {{0.3F, 0.622F, 0.078F}, {0.23F, 0.692F, 0.078F}, {0.24342269F, 0.20476744F, 0.55180987F}}};
inline constexpr float cone_bias = 0.0037930733F;
/// and what brings X, Y and B - Y to between 0 and 1. Y's offset takes away the cube root of the bias, which
/// cancels in the other two.
inline constexpr float x_gain = 14;
inline constexpr std::array<float, 3> xyb_offsets{0.42F, 0.01F - 0.15595420F, 0.55F};

/// Less a third of a float's bits, this is within 4% of its inverse cube root.
inline constexpr std::int32_t inverse_root_bits = 0x54A21D2A;

/// SSIM's C2, which steadies the ratio of variances where the picture is flat.
inline constexpr float steadiness = 0.0009F;

/// A row of linear red, green and blue.
using LinearRow = std::array<const float*, 3>;

/// A row of one of X, Y and B, as original + distorted and original - distorted. Their variances say all that
/// the pictures' variances and covariance do, with one blur fewer, and small errors do not drown in rounding.
template <class Value>
struct Paired {
  Value* sum = nullptr;
  Value* difference = nullptr;
};

/// Blurred rows of the sum, the difference, and the square of each.
template <class Value>
using Moments = std::array<Value*, 4>;

/// In the order of the metric's weights: the three kinds of error, and then their fourth powers.
inline constexpr std::size_t error_kinds = 3;
inline constexpr std::size_t error_terms = 2 * error_kinds;

/// Column x is added to part x % 16, so that the order of the additions suits vectors of any width.
inline constexpr std::size_t sum_parts = 16;
using RowErrors = std::array<std::array<float, sum_parts>, error_terms>;

struct Kernels {
  /// What they are compiled for.
  Isa isa;

  /// Gives `count` means of 2x2 values.
  void (*halve)(const float* upper, const float* lower, std::size_t count, float* out);

  /// Fills those of X, Y and B that are not null.
  void (*to_xyb)(const LinearRow& original, const LinearRow& distorted, std::size_t count,
                 const std::array<Paired<float>, 3>& planes);

  void (*blur_down)(const std::array<Paired<const float>, 2 * blur_radius + 1>& rows, std::size_t count,
                    const Moments<float>& out);

  /// Blurs `columns` across, reading blur_radius values to either side, and sums the row's errors: of
  /// structure, of edges that were added, and of edges that were lost. Unless it is null, `squares` stands
  /// for the last moment, fully blurred.
  void (*sum_errors)(const Moments<const float>& columns, const float* squares, Paired<const float> row,
                     std::size_t count, RowErrors& errors);
};

extern const Kernels plain_kernels;
const Kernels& kernels_for(Isa isa);

}  // namespace jfif::metric
