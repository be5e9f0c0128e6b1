#pragma once

#include <jfif/segments.hpp>

#include "base/input.hpp"
#include "syntax/fields.hpp"

namespace jfif::syntax {

/// Cuts a file into segments (T.81 B.1). A segment's payload is valid until the input is next read.
///
/// After an SOS, the caller may read the scan's data from the input itself. What it leaves of it comes as
/// a segment. From a Source, a long stretch without markers comes as several. A segment whose marker is
/// broken comes whole, as stray bytes that are Malformed, so that a thumbnail in it is not taken for the
/// picture.
class SegmentParser {
 public:
  /// Throws unless the input starts with SOI.
  explicit SegmentParser(Input& input, TableFields tables = TableFields::left_in_payload);

  /// For input that starts with a scan's data.
  static SegmentParser within_scan(Input& input) { return {input, Place::in_scan}; }

  std::optional<Segment> next();

  /// Whether the picture's EOI has come. One that ends only tables, with an SOI after it, does not count.
  [[nodiscard]] bool saw_eoi() const { return place_ == Place::after_eoi; }

 private:
  enum class Place : std::uint8_t { between_segments, in_scan, after_eoi };

  SegmentParser(Input& input, Place place) : input_(input), place_(place), has_picture_(true) {}

  Segment take(Segment::Kind kind, std::size_t size);
  Segment take_marker(std::uint8_t code);

  Input& input_;
  TableFields tables_ = TableFields::left_in_payload;
  Place place_ = Place::between_segments;
  bool has_picture_ = false;
  std::uint64_t stray_end_ = 0;  // Of the last stray bytes, which may go on.
};

/// Writers pad with zeros and FFs. Any other byte outside the segments may have meant something.
inline bool is_not_filler(std::uint8_t byte) {
  return byte != 0 && byte != 0xFF;
}

/// How much of `bytes` belongs to a scan's data, and what that holds.
struct ScanExtent {
  std::size_t size = 0;
  ScanStatistics statistics;
};

ScanExtent measure_scan(Bytes bytes);

}  // namespace jfif::syntax
