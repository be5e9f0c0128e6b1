#pragma once

#include <jfif/segments.hpp>

namespace jfif::syntax {

/// How a file opens. Readers tell an Exif file from a JFIF one by its first segment, so an edit keeps that.
struct Layout {
  /// For metadata that is written back around the same scans, which should gain no header and no field.
  void keep_as_it_is(Metadata& metadata) {
    keeps_jfif_as_it_is = true;
    if (!has_jfif) metadata.density = {};
  }

  bool is_exif_first = false;
  bool has_jfif = true;
  bool has_jfif_suffix = false;
  std::optional<AdobeHeader> adobe{};
  /// `has_jfif` holds whatever the colours, and a file gains that header only for a density.
  bool keeps_jfif_as_it_is = false;
  /// It has signature::reencoded. That belongs to these coefficients, and so is not among the metadata.
  bool is_reencoded = false;
};

}  // namespace jfif::syntax
