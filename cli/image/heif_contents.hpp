// What a HEIC or AVIF file holds beside its primary picture.
#pragma once

#include "image/heif_library.hpp"
#include "image/row_source.hpp"

namespace jfif::cli {

/// The data of the first box of this type. Throws if any that the picture needs is cut off.
std::optional<Bytes> find_heif_box(Bytes boxes, std::string_view wanted);

/// Fills in the profile, Exif and XMP of a picture whose size is known.
void read_heif_metadata(Bytes file, const heif_image_handle& item, const Limits& limits, RowSource& picture);

/// Says which further pictures, frames, maps and videos the output will lack.
void report_heif_losses(Bytes file, heif_context& context, const heif_image_handle& item, Remarks& remarks);

}  // namespace jfif::cli
