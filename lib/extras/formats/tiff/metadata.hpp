#pragma once

#include "formats/tiff/file.hpp"

namespace jfif::extras {

/// Fills in the picture's profile, density, XMP and IPTC, and makes Exif of the fields that belong there.
void read_tiff_metadata(const TiffFile& file, const TiffDirectory& page, const Limits& limits,
                        RowSource& picture);

}  // namespace jfif::extras
