// XMP that does not fit one segment continues in others, as a second packet that the first names by its
// digest (XMP part 3, 1.1.3.1).
#pragma once

#include "metadata/signatures.hpp"

namespace jfif::metadata {

struct ExtendedXmp {
  [[nodiscard]] bool is_held_by(const ApplicationSegment& segment) const {
    return !text.empty() && signature::extended_xmp.matches(segment) &&
           starts_with(signature::extended_xmp.content_of(segment), digest);
  }

  std::string digest{};
  std::string text{};  // Empty if there is none, or if part of it is missing.
};

ExtendedXmp read_extended_xmp(const Metadata& metadata);

/// Puts `text` in the place of `old`, or nothing if it has no properties.
void replace_extended_xmp(Metadata& metadata, const ExtendedXmp& old, const std::string& text);

/// Makes `metadata.xmp` the whole of it.
void join_xmp(Metadata& metadata);

/// Moves the largest properties out of `metadata.xmp`, until that fits a segment.
void split_xmp(Metadata& metadata);

}  // namespace jfif::metadata
