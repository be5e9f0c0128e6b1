// What a HEIC or AVIF file holds beside its primary picture.
#pragma once

#include "image/heif_library.hpp"
#include "image/row_source.hpp"

namespace jfif::cli {

/// Whether the file has a box of this type at its top level. Throws if one that the picture needs is cut off.
bool has_heif_box(Bytes file, std::string_view type);

/// Fills in the profile, Exif and XMP of a picture whose size is known.
void read_heif_metadata(const heif_image_handle& item, const Limits& limits, RowSource& picture);

/// Says which further pictures, frames, maps and videos the output will lack.
void report_heif_losses(Bytes file, heif_context& context, const heif_image_handle& item, Remarks& remarks);

}  // namespace jfif::cli
