// The quantization table that the search starts from.
#pragma once

#include "model/block.hpp"
#include "simd/isa.hpp"
#include "tune/model.hpp"

namespace jfif::tune {

/// Some of a picture's blocks, in whole MCUs, with their weights.
struct WeighedRow {
  std::span<const Block> blocks;
  std::vector<BlockWeight> weights;
};

/// What to multiply the tolerance by, so that the luma blocks have a weight of 1 on average. Flat ones take
/// few bits, and so hardly count.
float tolerance_factor(std::span<const WeighedRow> rows, const Frame& frame);

/// The logarithm of each step of a component. A step serves all blocks, so it follows the mean weight of
/// those that have something to code there.
std::array<float, 64> guess_log_steps(std::span<const WeighedRow> rows, const Frame& frame,
                                      std::size_t component, const FrequencyWeights& weights,
                                      const Model::Plane& plane, Isa isa);

}  // namespace jfif::tune
