#pragma once

#include <jfif/image.hpp>

namespace jfif::bench {

/// How long after a deadline each kind of work returns, on the photo tiled to 12 megapixels.
void print_cancellation_delays(const Image& photo);

}  // namespace jfif::bench
