#pragma once

#include "tune/spectrum.hpp"

namespace jfif::tune {

/// The tolerance that leaves about the squared error that annex K's tables would at this quality. How much
/// that is depends on the picture: they are coarse for fine detail, which some pictures are full of.
float tolerance_for_equal_error(const Spectrum& spectrum, const Model& model, float quality);

}  // namespace jfif::tune
