#pragma once

#include "context/context.hpp"
#include "encode/original.hpp"
#include "model/block_source.hpp"

namespace jfif::codec {

/// The PSNR of what these blocks decode to, in dB: as pixels if the original has pixels, and else as planes.
double psnr_of(BlockSource& blocks, const Frame& frame, std::span<const ZigzagSteps> steps,
               const Original& original, Context& context);

/// Likewise their SSIMULACRA 2.
double ssimulacra2_of(BlockSource& blocks, const Frame& frame, std::span<const ZigzagSteps> steps,
                      const ImageView& original, Context& context);

}  // namespace jfif::codec
