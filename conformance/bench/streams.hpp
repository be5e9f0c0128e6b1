#pragma once

#include <jfif/image.hpp>

namespace jfif::bench {

/// Decoding bytes as they arrive against decode(), and tiles through a fresh Reader against libjpeg-turbo.
void print_streams(std::span<const Image> photos);

}  // namespace jfif::bench
