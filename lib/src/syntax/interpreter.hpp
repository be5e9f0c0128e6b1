#pragma once

#include "syntax/frame_state.hpp"
#include "syntax/metadata_reader.hpp"
#include "syntax/segment_parser.hpp"

namespace jfif::syntax {

/// Follows a file's segments (T.81 B.2): keeps its tables, frame and metadata, and reports what breaks
/// the rules. It knows every coding process, so the decoder and the checker share it.
class Interpreter {
 public:
  /// Throws unless the input starts with SOI.
  Interpreter(Input& input, Report& report, const Limits& limits);

  /// Reads up to the next scan's data, or to the end. After a Fault it can go on with the next segment.
  /// The scan refers to tables that the next call may replace.
  std::optional<Scan> next_scan();

  /// Why this file's scans cannot be decoded, if they cannot. Known by the first scan.
  [[nodiscard]] std::optional<std::string> unsupported_feature() const;

  /// These are valid once there has been a scan.
  [[nodiscard]] const FrameState& frame_state() const { return *frame_state_; }
  [[nodiscard]] const Frame& frame() const { return frame_; }
  [[nodiscard]] ColourSpace colour_space() const;

  [[nodiscard]] const Metadata& metadata() const { return metadata_.metadata(); }
  [[nodiscard]] bool has_frame() const { return frame_state_ != nullptr; }
  [[nodiscard]] bool saw_eoi() const { return saw_eoi_; }

 private:
  void take_marker(const Segment& segment);
  void take_frame(const Segment& segment, const FrameHeader& header);
  Scan take_scan(const Segment& segment, const ScanHeader& header);
  void begin_picture();
  void check_jfif();
  [[nodiscard]] std::uint32_t look_ahead_for_height();
  void check_size();

  Input& input_;
  Report& report_;
  Limits limits_;
  SegmentParser parser_;
  Tables tables_;
  MetadataReader metadata_;
  std::unique_ptr<FrameState> frame_state_;
  Frame frame_;
  std::size_t restart_interval_ = 0;
  std::uint32_t scans_ = 0;
  bool is_hierarchical_ = false;
  bool saw_eoi_ = false;
};

}  // namespace jfif::syntax
