// Exif is a TIFF structure: directories of tagged entries that point at each other by offset.
#pragma once

#include <jfif/metadata.hpp>

#include "base/bytes.hpp"

namespace jfif::syntax {

/// An Exif block that holds nothing but this orientation.
std::vector<std::uint8_t> exif_with_orientation(int orientation);

/// Edits Exif in place for a picture that was turned upright or cropped. Nothing moves, because maker notes
/// hold offsets that only their maker knows.
void reset_exif_geometry(std::vector<std::uint8_t>& exif, std::uint32_t width, std::uint32_t height);

/// The Exif orientation, or 1.
inline int orientation_of(const Metadata& metadata) {
  return summarize_exif(metadata.exif).value_or(ExifSummary{}).orientation;
}

}  // namespace jfif::syntax
