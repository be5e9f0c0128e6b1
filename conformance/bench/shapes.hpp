#pragma once

#include "bench/settings.hpp"

namespace jfif::bench {

/// Races tiny, narrow and flat crops of the photos, where what a picture or a row costs outweighs its pixels.
void print_shapes(std::span<const Image> photos);

}  // namespace jfif::bench
