#include "syntax/interpreter.hpp"

#include "base/text.hpp"
#include "model/markers.hpp"

namespace jfif::syntax {
namespace {

bool has_ids(const FrameHeader& header, std::initializer_list<std::uint8_t> ids) {
  return std::ranges::equal(header.components, ids, {}, &FrameHeader::Component::id);
}

}  // namespace

Interpreter::Interpreter(Input& input, Report& report, const Limits& limits)
    : input_(input),
      report_(report),
      limits_(limits),
      parser_(input),
      tables_(report),
      metadata_(report, limits.max_metadata_bytes) {}

std::optional<Scan> Interpreter::next_scan() {
  while (!saw_eoi_) {
    const std::optional<Segment> segment = parser_.next();
    if (!segment) break;
    if (const auto* header = std::get_if<ScanHeader>(&segment->fields)) return take_scan(*segment, *header);
    if (segment->kind == Segment::Kind::marker) take_marker(*segment);
    if (segment->kind == Segment::Kind::stray) {
      report_.add(rules::stray_bytes, segment->offset,
                  counted(segment->size, "stray byte") + " where a marker should be");
    }
  }
  metadata_.assemble_profile();
  return std::nullopt;
}

void Interpreter::take_marker(const Segment& segment) {
  const std::uint8_t code = segment.marker;
  if (marker::holds_metadata(code)) return metadata_.take(segment);

  if (const auto* malformed = std::get_if<Malformed>(&segment.fields)) {
    throw Fault(rules::malformed_segment, segment.offset,
                text("the ", marker_name(code), " segment is broken: ", malformed->reason),
                input_.peek(1).empty() ? ErrorCode::truncated : ErrorCode::corrupt);
  }
  if (const auto* header = std::get_if<FrameHeader>(&segment.fields)) {
    take_frame(segment, *header);
  } else if (const auto* steps = std::get_if<std::vector<QuantizationTable>>(&segment.fields)) {
    for (const QuantizationTable& table : *steps) tables_.define(table, segment.offset);
  } else if (const auto* codes = std::get_if<std::vector<HuffmanTable>>(&segment.fields)) {
    for (const HuffmanTable& table : *codes) tables_.define(table, segment.offset);
  } else if (const auto* interval = std::get_if<RestartInterval>(&segment.fields)) {
    restart_interval_ = interval->mcus;
  } else if (const auto* lines = std::get_if<NumberOfLines>(&segment.fields)) {
    if (scans_ != 1 || lines->height != frame_.height) {
      report_.add(rules::number_of_lines, segment.offset,
                  "a DNL segment is misplaced or contradicts the frame");
    }
  } else if (code == marker::eoi) {
    saw_eoi_ = true;
  } else if ((code == marker::soi && segment.offset != 0) || marker::is_restart(code)) {
    report_.add(rules::misplaced_marker, segment.offset, marker_name(code) + " does not belong here");
  } else if (code == marker::jpg || (code >= marker::jpg0 && code != marker::lse)) {
    report_.add(rules::reserved_marker, segment.offset, marker_name(code) + " is a reserved marker");
  }
}

void Interpreter::take_frame(const Segment& segment, const FrameHeader& header) {
  if (has_frame() && !is_hierarchical_) {
    throw Fault(rules::misplaced_marker, segment.offset, "there is a second frame header");
  }
  if (segment.marker == marker::dhp) {
    is_hierarchical_ = true;
    return;
  }
  frame_state_ = std::make_unique<FrameState>(segment, header, report_);
  frame_ = {};
}

Scan Interpreter::take_scan(const Segment& segment, const ScanHeader& header) {
  if (!has_frame()) {
    throw Fault(rules::misplaced_marker, segment.offset,
                "a scan comes without a valid frame header before it");
  }
  if (++scans_ > limits_.max_scans) {
    throw Error(ErrorCode::limit_exceeded,
                text("the file has more than the limit of ", limits_.max_scans, " scans"), segment.offset);
  }
  if (frame_.components.empty()) begin_picture();
  Scan scan = frame_state_->resolve(header, segment.offset, tables_);
  scan.restart_interval = restart_interval_;
  scan.lay_out(frame_);
  return scan;
}

void Interpreter::begin_picture() {
  const FrameHeader& header = frame_state_->header();
  metadata_.assemble_profile();
  check_jfif();
  std::vector<Sampling> samplings;
  samplings.reserve(header.components.size());
  for (const FrameHeader::Component& component : header.components) {
    samplings.push_back({component.horizontal_sampling, component.vertical_sampling});
  }
  frame_ = Frame(header.width, header.height != 0 ? header.height : look_ahead_for_height(), samplings);
  if (!unsupported_feature()) check_size();
}

void Interpreter::check_jfif() {
  const FrameHeader& header = frame_state_->header();
  if (!metadata_.is_jfif()) {
    report_.add(rules::not_jfif, 2, "the file is JPEG but not JFIF: no JFIF header follows SOI");
  } else if (!has_ids(header, {1}) && !has_ids(header, {1, 2, 3})) {
    report_.add(rules::jfif_frame, frame_state_->offset(),
                "JFIF allows only component 1, or components 1, 2 and 3");
  }
}

// T.81 B.2.5: the DNL segment follows the first scan, so that scan's bytes must wait in memory.
std::uint32_t Interpreter::look_ahead_for_height() {
  constexpr std::size_t segment_size = 6;
  const std::uint64_t most_bytes = std::uint64_t{frame_state_->header().width} * 65535 * 16 + (1 << 20);
  for (std::size_t wanted = 1 << 16; wanted / 2 < most_bytes; wanted *= 2) {
    const Bytes bytes = input_.peek(wanted);
    Bytes rest = bytes.subspan(measure_scan(bytes).size);
    while (rest.size() > 1 && rest[1] == 0xFF) rest = rest.subspan(1);
    if (rest.size() >= segment_size && rest[1] == marker::dnl && read_u16(rest, 4) != 0) {
      return read_u16(rest, 4);
    }
    if (rest.size() >= segment_size || bytes.size() < wanted) break;
  }
  throw Fault(rules::number_of_lines, frame_state_->offset(),
              "the frame's height is zero and no DNL segment gives it");
}

void Interpreter::check_size() {
  const auto size = [&] { return text(frame_.width, "x", frame_.height); };
  if (frame_.pixels() > limits_.max_pixels) {
    throw Error(ErrorCode::limit_exceeded,
                text("the picture is ", size(), ", over the limit of ", limits_.max_pixels, " pixels"),
                frame_state_->offset());
  }
  // No block takes less than a bit. A small picture is recovered however little there is of it, but a few
  // bytes must not be able to claim gigabytes.
  constexpr std::uint64_t small_picture = 4 << 20;
  const auto least_bytes = static_cast<std::size_t>(frame_.pixels() / 64 / 8);
  if (frame_.pixels() > small_picture && input_.peek(least_bytes).size() < least_bytes) {
    throw Fault(rules::short_data, frame_state_->offset(),
                text("the file is far too short for the ", size(), " picture that it declares"),
                ErrorCode::truncated);
  }
}

std::optional<std::string> Interpreter::unsupported_feature() const {
  if (is_hierarchical_) return "hierarchical JPEG";
  if (!has_frame()) return std::nullopt;
  const std::uint8_t code = frame_state_->marker();
  const FrameHeader& header = frame_state_->header();
  if (code == marker::sof55) return "JPEG-LS";
  if (marker::is_differential(code)) return "hierarchical JPEG";
  if (marker::is_lossless(code)) {
    return marker::is_arithmetic(code) ? "arithmetic-coded lossless JPEG" : "lossless JPEG";
  }
  if (marker::is_arithmetic(code)) return "arithmetic-coded JPEG";
  if (header.precision != 8) return text(header.precision, "-bit JPEG");
  if (header.components.size() == 2 || header.components.size() > max_components) {
    return text("JPEG with ", header.components.size(), " components");
  }
  return std::nullopt;
}

// The standard is silent on colour. This is the order in which libjpeg weighs the hints.
ColourSpace Interpreter::colour_space() const {
  const std::optional<AdobeHeader>& adobe = metadata_.adobe();
  if (frame_.components.size() == 1) return ColourSpace::gray;
  if (frame_.components.size() == 4) {
    return adobe && adobe->transform != 0 ? ColourSpace::ycck : ColourSpace::cmyk;
  }
  if (metadata_.has_jfif()) return ColourSpace::ycbcr;
  if (adobe) return adobe->transform == 0 ? ColourSpace::rgb : ColourSpace::ycbcr;
  return has_ids(frame_state_->header(), {'R', 'G', 'B'}) ? ColourSpace::rgb : ColourSpace::ycbcr;
}

}  // namespace jfif::syntax
