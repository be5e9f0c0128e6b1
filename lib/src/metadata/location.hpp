// Takes out where a picture was taken, and leaves the rest.
#pragma once

#include <set>

#include "base/bytes.hpp"
#include "metadata/edits.hpp"

namespace jfif::metadata {

struct LocationRemoval {
  [[nodiscard]] bool is_empty() const { return places.empty() && unknowns.removed.empty(); }

  /// Where one was, such as "Exif".
  std::set<std::string> places{};
  /// What went because it might hide one.
  Removal unknowns{};
};

/// From every part of the metadata. Doing so again changes nothing.
void remove_location(Metadata& metadata, LocationRemoval& removal);

void remove_exif_location(std::vector<std::uint8_t>& exif, LocationRemoval& removal);
void remove_xmp_location(std::string& xmp, LocationRemoval& removal);

/// Overwrites the metadata of any JPEG files among the bytes, so that nothing moves. Returns whether there
/// was some.
bool blank_preview_metadata(std::span<std::uint8_t> bytes);

/// Whether free text has a word such as "GPS" or "lat", and a number such as coordinates are. It may be
/// UTF-16.
bool holds_coordinates(Bytes text);

}  // namespace jfif::metadata
