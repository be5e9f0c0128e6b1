// An error in chroma also changes the brightness of the decoded RGB. Chroma is quantized first, so luma can
// aim a little off and take that part of the error back.
#pragma once

#include "model/block.hpp"
#include "model/frame.hpp"
#include "simd/isa.hpp"

namespace jfif::tune {

/// The coefficients of one chroma block, in zigzag order.
using ChromaError = std::array<float, 64>;

/// Subtracts an error from the luma blocks under it.
void compensate(const ChromaError& error, Sampling luma, std::span<Block> blocks, Isa isa);

}  // namespace jfif::tune
