#pragma once

#include <span>

#include "metric/kernels.hpp"

namespace jfif::metric {

/// Blurs the squared difference of two planes as the reference program does: from blurs of a^2, b^2 and ab,
/// each a recursion in single precision that runs down the whole picture.
///
/// In exact arithmetic that is blur_taps. But the recursion never forgets a rounding error, and errors below
/// zero are cut off, so it adds to the score's error where a picture is bright and flat. That is up to two
/// points at 90, and is part of every published score.
class RecursiveBlur {
 public:
  /// A row leaves the recursion when the one this far below it enters.
  static constexpr std::size_t span = 2 * (blur_radius + 1);
  /// The rows of memory that it takes.
  static constexpr std::size_t rows = 20;

  /// `memory` starts as zeros, and its rows have room for `width` and the blur's reach to both sides.
  RecursiveBlur(std::span<float> memory, std::size_t width, Isa isa)
      : memory_(memory), stride_(memory.size() / rows), width_(width), isa_(isa) {}

  /// Takes each row in turn, and gives the one blur_radius above it.
  const float* next(Paired<const float> entering, Paired<const float> leaving);

 private:
  [[nodiscard]] float* row(std::size_t index) const { return &memory_[index * stride_]; }

  std::span<float> memory_;
  std::size_t stride_;
  std::size_t width_;
  Isa isa_;
  std::size_t turn_ = 0;  // Which row of each pair holds the older values.
};

}  // namespace jfif::metric
