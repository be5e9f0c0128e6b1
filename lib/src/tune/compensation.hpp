// An error in chroma also changes the brightness of the decoded RGB. Chroma is quantized first, so luma can
// aim a little off and take that part of the error back.
#pragma once

#include "model/block.hpp"
#include "model/frame.hpp"
#include "simd/isa.hpp"
#include "tune/model.hpp"

namespace jfif::tune {

/// The coefficients of one chroma block, in zigzag order.
using ChromaError = std::array<float, 64>;

/// How much of an error in Cb (1) or Cr (2) is one of brightness, in a gray picture.
float brightness_in(std::size_t component, const Model& model);

/// Subtracts an error from the luma blocks under it.
void compensate(const ChromaError& error, Sampling luma, std::span<Block> blocks, Isa isa);

}  // namespace jfif::tune
