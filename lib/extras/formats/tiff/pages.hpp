#pragma once

#include "formats/tiff/file.hpp"

namespace jfif::extras {

/// The first picture that is not a thumbnail. It says if there are more, and refuses a camera's raw file.
TiffDirectory first_tiff_page(const TiffFile& file, Remarks& remarks);

}  // namespace jfif::extras
