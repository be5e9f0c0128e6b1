// SSIMULACRA 2.1, by Jon Sneyers. It compares two pictures' X, Y and B planes at up to six scales, and weighs
// two norms of three kinds of error in each.
#pragma once

#include <jfif/metric.hpp>

#include "base/workspace.hpp"
#include "metric/kernels.hpp"

namespace jfif::metric {

constexpr bool is_measurable(Size size) {
  return std::min(size.width, size.height) >= ssimulacra2_min_side;
}

/// Whether a picture has all six scales, which takes 113 pixels a side. With fewer, the weights fall on other
/// planes than they were fitted for, and a ruined picture can score well.
bool has_all_scales(Size size);

/// The pictures have one size, which is_measurable(), and neither is CMYK.
double ssimulacra2(const ImageView& original, const ImageView& distorted, const Kernels& kernels,
                   Workspace& workspace);

}  // namespace jfif::metric
