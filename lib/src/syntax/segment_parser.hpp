#pragma once

#include <jfif/segments.hpp>

#include "base/input.hpp"
#include "syntax/fields.hpp"

namespace jfif::syntax {

/// Cuts a file into segments (T.81 B.1), however its bytes arrive. A payload is valid until the input gains
/// more. Scan data, stray bytes and fill are not held until they end, and have one only in a whole file.
///
/// After an SOS, the caller may read the scan's data from the input itself. What it leaves of it comes as
/// a segment. A segment whose marker is broken comes whole, as stray bytes that are Malformed, so that a
/// thumbnail in it is not taken for the picture.
class SegmentParser {
 public:
  explicit SegmentParser(Input& input, TableFields tables = TableFields::left_in_payload)
      : input_(input), tables_(tables) {}

  /// For input that starts with a scan's data.
  static SegmentParser within_scan(Input& input) { return {input, Place::in_scan}; }

  /// Nothing if it needs more input, or at the end of one that is closed. Throws unless the first is SOI.
  std::optional<Segment> next();

  /// Whether the picture's EOI has come. One that ends only tables, with an SOI after it, does not count.
  [[nodiscard]] bool saw_eoi() const { return place_ == Place::after_eoi; }
  /// Whether the input stands where the next segment starts.
  [[nodiscard]] bool is_at_segment() const { return !is_in_gap_; }
  /// Whether any stray bytes have been more than filler.
  [[nodiscard]] bool saw_stray_data() const { return saw_stray_data_; }

 private:
  enum class Place : std::uint8_t { before_soi, between_segments, after_stray, in_scan, after_eoi };

  /// What lies before a marker: scan data or stray bytes, and then fill.
  struct Gap {
    std::uint64_t start = 0;
    std::uint64_t fill_start = 0;
    ScanStatistics statistics{};
  };

  SegmentParser(Input& input, Place place) : input_(input), place_(place), has_picture_(true) {}

  [[nodiscard]] bool ends_gap(std::uint8_t code) const;
  std::optional<Segment> take_gap();
  Segment take(Segment::Kind kind, std::size_t size);
  std::optional<Segment> take_marker(std::uint8_t code);

  Input& input_;
  TableFields tables_ = TableFields::left_in_payload;
  Place place_ = Place::before_soi;
  Gap gap_;
  bool is_in_gap_ = false;
  bool has_picture_ = false;
  bool saw_stray_data_ = false;
};

/// Writers pad with zeros and FFs. Any other byte outside the segments may have meant something.
inline bool is_not_filler(std::uint8_t byte) {
  return byte != 0 && byte != 0xFF;
}

/// Where the marker starts that ends a scan's data, or else an FF that ends `bytes`, or else their size.
std::size_t find_scan_end(Bytes bytes);

}  // namespace jfif::syntax
