// stb_image as a second, unrelated decoder, and stb_image_write as a yardstick.
#pragma once

#include "base/bytes.hpp"
#include "support/pictures.hpp"

namespace jfif::stb {

/// Reads JPEG or PNG as gray or RGB. Throws if it cannot.
Image decode(Bytes file, PixelFormat format);

/// The size of the JPEG file that it makes of rows without padding.
std::size_t encoded_size(const ImageView& source, int quality);

}  // namespace jfif::stb
