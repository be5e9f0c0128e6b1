// Measures of how two pictures of one size and format differ.
#pragma once

#include <jfif/image.hpp>

namespace jfif::cli {

/// Wang, Bovik, Sheikh and Simoncelli (2004): an 11x11 Gaussian window, or as much of it as fits, averaged
/// over all channels.
double ssim(const Image& a, const Image& b);

/// Black where they agree, and brighter towards the largest error.
Image draw_difference(const Image& a, const Image& b, int largest_error);

}  // namespace jfif::cli
