#pragma once

#include <jfif/segments.hpp>

namespace jfif::syntax {

/// How a file opens. Readers tell an Exif file from a JFIF one by its first segment, so an edit keeps that.
struct Layout {
  bool is_exif_first = false;
  bool has_jfif = true;
  bool has_jfif_suffix = false;
  std::optional<AdobeHeader> adobe{};
  /// A file that had neither JFIF nor Exif at its start is not given a JFIF header.
  bool may_lack_jfif = false;
};

}  // namespace jfif::syntax
