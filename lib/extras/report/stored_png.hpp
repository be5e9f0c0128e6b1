#pragma once

#include <jfif/image.hpp>

#include "util/bytes.hpp"

namespace jfif::extras {

/// An uncompressed PNG file, for the reports' small pictures, so that they need no zlib. `pixels` are indices
/// into the RGB palette, or RGB if that is empty. A row has less than 65,535 bytes.
std::vector<std::uint8_t> stored_png(Size size, Bytes pixels, Bytes palette);

}  // namespace jfif::extras
