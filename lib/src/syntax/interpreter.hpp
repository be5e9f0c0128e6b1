#pragma once

#include "model/event.hpp"
#include "syntax/frame_state.hpp"
#include "syntax/look_ahead.hpp"
#include "syntax/metadata_reader.hpp"
#include "syntax/process_rules.hpp"
#include "syntax/segment_parser.hpp"

namespace jfif::syntax {

/// Follows a file's segments (T.81 B.2): keeps its tables, frame and metadata, and reports what breaks
/// the rules. It knows every coding process, so the decoder and the checker share it.
class Interpreter {
 public:
  /// `tables` is as in DecodeOptions.
  Interpreter(Input& input, Report& report, const Limits& limits, Bytes tables = {});

  /// Reads one segment, and gives Event::header for each scan's. After a Fault it can go on with the next.
  Event next();
  /// It refers to tables that next() may replace.
  [[nodiscard]] const Scan& scan() const { return scan_; }
  /// Gives the height of a DNL segment that has been seen ahead.
  void expect_height(std::uint32_t height) { height_ahead_ = height; }

  /// Why this file's scans cannot be decoded, if they cannot. Known by the first scan.
  [[nodiscard]] std::optional<std::string> unsupported_feature() const;

  /// These are valid once there has been a scan.
  [[nodiscard]] const FrameState& frame_state() const { return *frame_state_; }
  [[nodiscard]] const Frame& frame() const { return frame_; }
  /// As it stood at the first scan. A header that comes later comes too late for any decoder that streams.
  [[nodiscard]] ColourSpace colour_space() const { return colour_space_; }

  [[nodiscard]] const MetadataReader& metadata() const { return metadata_; }
  [[nodiscard]] bool has_frame() const { return frame_state_ != nullptr; }
  /// Whether it is a whole stream of tables and no picture (T.81 B.5).
  [[nodiscard]] bool has_only_tables() const { return saw_eoi() && has_own_tables_ && !saw_picture_; }
  [[nodiscard]] bool saw_eoi() const { return parser_.saw_eoi(); }
  [[nodiscard]] MemoryBudget& budget() { return budget_; }

  /// Says where a scan's last block ended, when other bytes follow it.
  void note_surplus(std::uint64_t offset, std::uint64_t size, bool is_binary) {
    skipped_ += size;
    surplus_offset_ = offset;
    is_surplus_binary_ = is_binary;
  }
  /// Whether enough bytes have been passed over since the frame's header to have been a scan.
  [[nodiscard]] bool may_have_skipped_scan() const;
  /// Where the trailer begins, once all scans have been read: after EOI, or else after the last block.
  [[nodiscard]] std::uint64_t picture_end() const;
  /// Passes all that is left of the picture without a look at it. Returns false while it needs more input.
  bool skip_to_end();
  /// Reads the picture's remaining segments, and takes the trailer. Nothing while it needs more input.
  [[nodiscard]] std::optional<Contents> read_contents();

 private:
  /// What next() goes on with. All but the first are what is left to do for a segment that has been read.
  enum class Step : std::uint8_t { read_segment, measure_picture, admit_picture, check_early_eoi };

  Event wait_at(Step step) {
    step_ = step;
    return Event::input_needed;
  }
  Event read_segment();
  Event take_segment(Segment& segment);
  void take_stray(const Segment& stray);
  void check_marker_of(const Segment& unread);
  void take_marker(const Segment& segment, std::uint8_t previous);
  void take_frame(const Segment& segment, const FrameHeader& header);
  Event take_scan_header(std::uint64_t offset, ScanHeader header);
  Event measure_picture();
  Event admit_picture();
  Event begin_scan();
  void check_colour_header();
  Event check_early_eoi();
  void check_jfif();
  void check_restart_interval(const Scan& scan, std::uint64_t offset);
  [[nodiscard]] bool is_complete() const;
  [[nodiscard]] bool may_have_ended() const { return is_complete() && parser_.is_at_segment(); }
  /// Whether the input allows has_ended() to be asked.
  [[nodiscard]] bool knows_if_ended() const;
  [[nodiscard]] bool has_ended() const;
  [[nodiscard]] ColourSpace weigh_colour_hints() const;

  Input& input_;
  Report& report_;
  Limits limits_;
  MemoryBudget budget_;
  SegmentParser parser_;
  ProcessRules process_rules_;
  Tables tables_;
  MetadataReader metadata_;
  std::unique_ptr<FrameState> frame_state_;
  Frame frame_;
  Step step_ = Step::read_segment;
  ScanHeader scan_header_;
  std::uint64_t scan_offset_ = 0;
  Scan scan_;
  ScanEndSearch height_search_;
  std::uint32_t height_ahead_ = 0;
  std::size_t restart_interval_ = 0;
  std::uint32_t scans_ = 0;
  ColourSpace colour_space_ = ColourSpace::ycbcr;
  std::uint32_t scans_in_frame_ = 0;
  bool is_frame_fixed_ = false;  // Readers have memory for it, so not even a late DHP may bring another.
  std::uint8_t last_marker_ = 0;
  // Bytes that have been passed over: stray, after a scan's last block, or behind a reserved marker.
  std::uint64_t skipped_ = 0;
  std::uint64_t skipped_before_frame_ = 0;
  bool has_own_tables_ = false;
  bool saw_picture_ = false;  // A frame's or scan's marker, sound or not.
  bool has_broken_adobe_header_ = false;
  std::optional<std::uint64_t> surplus_offset_;
  bool is_surplus_binary_ = false;
};

}  // namespace jfif::syntax
