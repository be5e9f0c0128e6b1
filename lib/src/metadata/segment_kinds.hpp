#pragma once

#include "metadata/extended_xmp.hpp"

namespace jfif::metadata {

/// Whether there is a C2PA manifest, whose signature covers the bytes of the file that it came in.
bool has_content_credentials(const Metadata& metadata);

/// Tells what a file's other segments are, for an edit that must keep only what it understands.
class SegmentKinds {
 public:
  explicit SegmentKinds(const Metadata& metadata)
      : extended_(read_extended_xmp(metadata)), has_credentials_(has_content_credentials(metadata)) {}

  /// Whether edit_carriers() visits it, or it holds only numbers.
  [[nodiscard]] bool is_known(const ApplicationSegment& segment) const;
  /// The same for all the segments that one thing is spread over.
  [[nodiscard]] std::string name_of(const ApplicationSegment& segment) const;
  [[nodiscard]] bool has_credentials() const { return has_credentials_; }

 private:
  ExtendedXmp extended_;
  bool has_credentials_;
};

}  // namespace jfif::metadata
