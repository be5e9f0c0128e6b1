// The plain way from blocks to planes, for any precision and any number of components.
#pragma once

#include "dsp/block_rows.hpp"

namespace jfif::dsp {

/// Dequantizes and transforms a whole frame, to the samples that libjpeg-turbo 3 gives.
void fill_deep_planes(std::span<Image16> planes, const Frame& frame, std::span<const ZigzagSteps> steps,
                      unsigned precision, BlockSource& source, const Kernels& kernels, Workspace& workspace);

}  // namespace jfif::dsp
