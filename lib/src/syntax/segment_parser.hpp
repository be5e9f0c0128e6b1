#pragma once

#include <jfif/segments.hpp>

#include "base/input.hpp"

namespace jfif::syntax {

/// Cuts a file into segments (T.81 B.1). A segment's payload is valid until the input is next read.
///
/// After an SOS, the caller may read the scan's data from the input itself. What it leaves of it comes as
/// a segment. From a Source, a long stretch without markers comes as several.
class SegmentParser {
 public:
  /// Throws unless the input starts with SOI.
  explicit SegmentParser(Input& input);

  std::optional<Segment> next();

 private:
  enum class Place : std::uint8_t { between_segments, in_scan, after_eoi };

  Segment take(Segment::Kind kind, std::size_t size);
  Segment take_marker(std::uint8_t code);

  Input& input_;
  Place place_ = Place::between_segments;
};

/// How much of `bytes` belongs to a scan's data, and what that holds.
struct ScanExtent {
  std::size_t size = 0;
  ScanStatistics statistics;
};

ScanExtent measure_scan(Bytes bytes);

}  // namespace jfif::syntax
