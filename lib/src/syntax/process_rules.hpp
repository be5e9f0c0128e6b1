#pragma once

#include <jfif/segments.hpp>

#include "model/report.hpp"

namespace jfif::syntax {

/// Checks the segments of the coding processes that are not decoded: hierarchical and JPEG-LS.
class ProcessRules {
 public:
  explicit ProcessRules(Report& report) : report_(report) {}

  /// Takes each marker that is not metadata, in order.
  void take(const Segment& segment);

  [[nodiscard]] bool is_hierarchical() const { return hierarchy_.has_value(); }

 private:
  void take_frame(const Segment& segment, const FrameHeader& header);
  void check_expansion(const Segment& segment);

  Report& report_;
  std::optional<FrameHeader> hierarchy_;
  std::optional<std::uint8_t> frame_marker_;
  std::optional<std::uint64_t> ls_marker_offset_;  // It may come before the frame that makes it valid.
  bool is_expanding_ = false;
};

}  // namespace jfif::syntax
