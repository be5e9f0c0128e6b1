#include "syntax/process_rules.hpp"

#include <utility>

#include "base/bytes.hpp"
#include "model/markers.hpp"

namespace jfif::syntax {

void ProcessRules::take(const Segment& segment) {
  if (const auto* header = std::get_if<FrameHeader>(&segment.fields)) take_frame(segment, *header);
  if (segment.marker == marker::exp) check_expansion(segment);
  if (segment.marker == marker::tem) {
    report_.add(rules::temporary_marker, segment.offset, "TEM is for a coder's private use");
  }
  if (segment.marker == marker::lse) ls_marker_offset_ = segment.offset;
  if (frame_marker_ && ls_marker_offset_) {
    const std::uint64_t offset = *std::exchange(ls_marker_offset_, std::nullopt);
    if (frame_marker_ != marker::sof55) {
      report_.add(rules::reserved_marker, offset, "FF F8 is a reserved marker outside JPEG-LS");
    }
  }
}

// T.81 B.3.1 and B.3.2
void ProcessRules::take_frame(const Segment& segment, const FrameHeader& header) {
  const auto require = [&](bool holds, const char* message) {
    if (!holds) report_.add(rules::hierarchy, segment.offset, message);
  };
  if (segment.marker == marker::dhp) {
    require(!hierarchy_ && !frame_marker_, "DHP must come once, before the first frame");
    require(std::ranges::all_of(header.components,
                                [](const auto& component) { return component.quantization_table == 0; }),
            "DHP selects a quantization table");
    hierarchy_ = header;
    return;
  }
  const bool is_differential = segment.marker != marker::sof55 && marker::is_differential(segment.marker);
  require(!is_differential || (hierarchy_ && frame_marker_),
          "a differential frame needs DHP and a frame before it");
  require(!std::exchange(is_expanding_, false) || is_differential,
          "EXP comes before a frame that is not differential");
  require(!hierarchy_ || (header.precision == hierarchy_->precision && header.width <= hierarchy_->width &&
                          (hierarchy_->height == 0 || header.height <= hierarchy_->height)),
          "a frame's size or precision does not fit DHP's");
  frame_marker_ = segment.marker;
}

// T.81 B.3.3
void ProcessRules::check_expansion(const Segment& segment) {
  if (!hierarchy_) {
    return report_.add(rules::hierarchy, segment.offset, "EXP belongs only in a hierarchical file");
  }
  if (segment.payload.size() != 1 || (segment.payload[0] & 0xEE) != 0 || std::exchange(is_expanding_, true)) {
    report_.add(rules::hierarchy, segment.offset, "EXP is repeated, or has a bad length or value");
  }
}

}  // namespace jfif::syntax
