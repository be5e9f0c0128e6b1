// What a HEIC or AVIF file holds beside its primary picture.
#pragma once

#include "formats/heif/file.hpp"
#include "formats/heif/library.hpp"

namespace jfif::extras {

/// Fills in the profile, Exif and XMP of a picture whose size is known.
void read_heif_metadata(const HeifFile& file, const heif_image_handle& item, const Limits& limits,
                        RowSource& picture);

/// Says which further pictures, frames, maps and videos the output will lack.
void report_heif_losses(const HeifFile& file, heif_context& context, const heif_image_handle& item,
                        Remarks& remarks);

}  // namespace jfif::extras
