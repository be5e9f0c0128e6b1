// Errors are harder to see in texture than in smooth areas, and more so at some brightnesses and colours.
#pragma once

#include "base/thread_pool.hpp"
#include "tune/model.hpp"
#include "tune/row_planes.hpp"

namespace jfif::tune {

/// A block's log weight at its lowest and at its highest frequencies. It is 0 on average over the luma.
struct Masking {
  float low = 0;
  float high = 0;
};

/// The log of the luma gradient in each 4x4 pixels, a quarter of a block. A block with an edge and a flat
/// side has much energy yet hides nothing, and only its quarters tell.
class ActivityMap {
 public:
  explicit ActivityMap(const Frame& frame);

  void measure(const RowPlanes& planes, std::size_t mcu_row, Isa isa);

  /// Sets the first three features for the luma block in column `x` and row `y`.
  void describe(std::size_t x, std::size_t y, Features& features) const;

 private:
  std::size_t width_;
  std::size_t rows_in_mcu_;
  std::size_t height_;
  Buffer<float> cells_;
};

/// For each block of the frame.
std::vector<Masking> estimate_masking(const Frame& frame, std::span<const Block> blocks,
                                      const ActivityMap& activity, const Model& model, Isa isa,
                                      ThreadPool& pool);

}  // namespace jfif::tune
