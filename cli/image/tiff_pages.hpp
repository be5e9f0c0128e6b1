#pragma once

#include "image/tiff_file.hpp"

namespace jfif::cli {

/// The first picture that is not a thumbnail. It says if there are more, and refuses a camera's raw file.
TiffDirectory first_tiff_page(const TiffFile& file, Remarks& remarks);

}  // namespace jfif::cli
