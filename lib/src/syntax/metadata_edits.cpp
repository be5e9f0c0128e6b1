// The public edits of Metadata.
#include <utility>

#include "syntax/exif.hpp"
#include "syntax/signatures.hpp"

namespace jfif {
namespace {

/// Replaces the number in `name="6"` or `<name>6</name>`.
void set_xmp_number(std::string& xmp, std::string_view name, std::uint32_t value) {
  const std::size_t at = xmp.find(name);
  if (at == std::string::npos) return;
  const std::size_t first = xmp.find_first_not_of("=\"'> \t\r\n", at + name.size());
  const std::size_t end = xmp.find_first_not_of("0123456789", first);
  if (end == std::string::npos || end == first) return;
  const std::string digits = std::to_string(value);
  if (xmp.size() + digits.size() - (end - first) <= Metadata::max_xmp_size) {
    xmp.replace(first, end - first, digits);
  }
}

}  // namespace

Metadata stripped(const Metadata& metadata) {
  Metadata kept{.density = metadata.density, .icc_profile = metadata.icc_profile};
  if (const int orientation = syntax::orientation_of(metadata); orientation != 1) {
    kept.exif = syntax::exif_with_orientation(orientation);
  }
  return kept;
}

Metadata turned_upright(const Metadata& metadata, std::uint32_t width, std::uint32_t height) {
  constexpr int first_sideways_orientation = 5;
  Metadata result = metadata;
  if (syntax::orientation_of(metadata) >= first_sideways_orientation) {
    std::swap(result.density.x, result.density.y);
  }
  syntax::reset_exif_geometry(result.exif, width, height);
  set_xmp_number(result.xmp, "tiff:Orientation", 1);
  set_xmp_number(result.xmp, "tiff:ImageWidth", width);
  set_xmp_number(result.xmp, "tiff:ImageLength", height);
  set_xmp_number(result.xmp, "exif:PixelXDimension", width);
  set_xmp_number(result.xmp, "exif:PixelYDimension", height);
  std::erase_if(result.other_segments, [](const ApplicationSegment& segment) {
    return starts_with(segment.payload, syntax::signature::jfif_extension);  // It holds a thumbnail.
  });
  return result;
}

}  // namespace jfif
