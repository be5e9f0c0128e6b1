#include "syntax/interpreter.hpp"

#include "base/text.hpp"
#include "metadata/signatures.hpp"
#include "model/markers.hpp"
#include "syntax/broken_markers.hpp"
#include "syntax/frame_size.hpp"

namespace jfif::syntax {
namespace {

// The fewest bytes that each takes in a file.
constexpr std::uint64_t least_scan = 11;
constexpr std::uint64_t least_adobe_header = 16;
constexpr std::uint64_t least_huffman_table = 22;

/// A wrong length has cut it off, in its name or after that.
bool is_broken_adobe_header(const Segment& segment) {
  return segment.marker == marker::app14 &&
         (std::holds_alternative<Malformed>(segment.fields) ||
          (!segment.payload.empty() && signature::adobe.text.starts_with(text_of(segment.payload))));
}

bool has_ids(const FrameHeader& header, std::initializer_list<std::uint8_t> ids) {
  return std::ranges::equal(header.components, ids, {}, &FrameHeader::Component::id);
}

}  // namespace

Interpreter::Interpreter(Input& input, Report& report, const Limits& limits, Bytes tables)
    : input_(input),
      report_(report),
      limits_(limits),
      budget_(limits),
      parser_(input),
      process_rules_(report),
      tables_(report),
      metadata_(report, limits.max_metadata_bytes, budget_) {
  if (!tables.empty()) tables_.load(tables);
}

Event Interpreter::next() {
  switch (std::exchange(step_, Step::read_segment)) {
    case Step::measure_picture: return measure_picture();
    case Step::admit_picture: return admit_picture();
    case Step::check_early_eoi: return check_early_eoi();
    case Step::read_segment: break;
  }
  return read_segment();
}

Event Interpreter::read_segment() {
  if (!knows_if_ended()) return Event::input_needed;
  if (!has_ended()) {
    if (std::optional<Segment> segment = parser_.next()) return take_segment(*segment);
    if (!input_.is_closed()) return Event::input_needed;
  }
  metadata_.settle();
  return Event::end;
}

Event Interpreter::take_segment(Segment& segment) {
  if (segment.kind == Segment::Kind::stray) take_stray(segment);
  if (segment.kind != Segment::Kind::marker) return Event::segment;
  if (!is_surplus_binary_ || !saw_eoi()) surplus_offset_.reset();
  const std::uint8_t previous = std::exchange(last_marker_, segment.marker);
  saw_picture_ = saw_picture_ || segment.marker == marker::sos || marker::starts_frame(segment.marker);
  if (auto* header = std::get_if<ScanHeader>(&segment.fields)) {
    return take_scan_header(segment.offset, std::move(*header));
  }
  if (marker::holds_metadata(segment.marker)) {
    check_marker_of(segment);
    has_broken_adobe_header_ |= is_broken_adobe_header(segment);
    metadata_.take(segment);
  } else {
    take_marker(segment, previous);
  }
  return segment.marker == marker::eoi ? check_early_eoi() : Event::segment;
}

// An EOI with unknown data on both sides lies by chance in a trailer.
std::uint64_t Interpreter::picture_end() const {
  return saw_eoi() && input_.bytes().empty() ? input_.offset() : surplus_offset_.value_or(input_.offset());
}

bool Interpreter::skip_to_end() {
  while (knows_if_ended()) {
    if (has_ended()) return true;
    if (!parser_.next()) break;
  }
  return input_.is_closed();
}

std::optional<Contents> Interpreter::read_contents() {
  for (Event event = Event::segment; event != Event::end;) {
    try {
      event = next();
    } catch (const Fault& fault) {
      if (report_.is_strict() || fault.code() == ErrorCode::not_jpeg) throw;
    }
    if (event == Event::input_needed) return std::nullopt;
  }
  const auto most = static_cast<std::size_t>(
      std::min<std::uint64_t>({limits_.max_metadata_bytes, budget_.left() / 3, SIZE_MAX - 1}));
  if (!input_.has(most + 1)) return std::nullopt;
  const std::uint64_t end = picture_end();
  if (input_.is_whole()) return metadata_.contents(slice(input_.file(), end), end);

  const bool has_trailer = end == input_.offset() && input_.bytes().size() <= most;
  Contents contents = metadata_.contents(has_trailer ? input_.bytes() : Bytes(), end);
  contents.lacks_attachments = !has_trailer;
  return contents;
}

bool Interpreter::is_complete() const {
  return scans_ != 0 && !process_rules_.is_hierarchical() && frame_state_->is_complete();
}

bool Interpreter::knows_if_ended() const {
  return saw_eoi() || !may_have_ended() || input_.has(bytes_to_judge_foreign(input_.bytes()));
}

bool Interpreter::has_ended() const {
  return saw_eoi() || (may_have_ended() && is_foreign(input_.bytes()));
}

void Interpreter::take_stray(const Segment& stray) {
  if (std::holds_alternative<Malformed>(stray.fields)) {
    return report_.add_damage(rules::broken_marker, stray.offset,
                              text("a segment of ", stray.size, " bytes is lost, as its marker is broken (",
                                   in_hex(stray.payload[0]), " ", in_hex(stray.payload[1]), ")"));
  }
  skipped_ += stray.size;
  report_.add(rules::stray_bytes, stray.offset,
              counted(stray.size, "stray byte") + " where a marker should be");
}

void Interpreter::check_marker_of(const Segment& unread) {
  if (const std::optional<std::uint8_t> intended = intended_marker(unread)) {
    report_.add_damage(rules::broken_marker, unread.offset,
                       text("a segment is lost, as its marker is ", marker_name(unread.marker),
                            " in place of ", marker_name(*intended)));
  }
}

void Interpreter::take_marker(const Segment& segment, std::uint8_t previous) {
  const std::uint8_t code = segment.marker;
  if (const auto* malformed = std::get_if<Malformed>(&segment.fields)) {
    const bool is_cut = input_.bytes().empty();
    const Fault fault(rules::malformed_segment, segment.offset,
                      text("the ", marker_name(code), " segment is broken: ", malformed->reason),
                      is_cut ? ErrorCode::truncated : ErrorCode::corrupt);
    const bool is_needed = code != marker::dnl && !is_complete();
    if (is_needed || is_cut) throw Fault(fault);
    return report_.add(fault);
  }
  process_rules_.take(segment);
  if (const auto* header = std::get_if<FrameHeader>(&segment.fields)) {
    if (code == marker::dhp) skipped_ += segment.size;  // A scan's header can read as one.
    if (code != marker::dhp) take_frame(segment, *header);
  } else if (code == marker::dqt || code == marker::dht || code == marker::dac) {
    if (code == marker::dac) check_marker_of(segment);
    tables_.define(segment);
    has_own_tables_ = true;
  } else if (const auto* interval = std::get_if<RestartInterval>(&segment.fields)) {
    restart_interval_ = interval->mcus;
  } else if (const auto* lines = std::get_if<NumberOfLines>(&segment.fields)) {
    if (scans_in_frame_ != 1 || previous != marker::sos || lines->height != frame_.height) {
      report_.add(rules::number_of_lines, segment.offset,
                  "a DNL segment is misplaced or contradicts the frame");
    }
  } else if (code == marker::soi && parser_.saw_stray_data()) {
    report_.add_damage(
        rules::misplaced_marker, segment.offset,
        "a second SOI follows stray bytes, so what is read may be a thumbnail or an attachment");
  } else if (code == marker::soi && previous == marker::eoi) {
    restart_interval_ = 0;  // T.81 B.2.4.4
    tables_.reset_conditioning();
    metadata_.start_at(segment.offset);
    report_.add(rules::separate_tables, segment.offset,
                "the tables come as a stream of their own before the picture, which many viewers refuse");
  } else if ((code == marker::soi && segment.offset != 0) || marker::is_restart(code)) {
    skipped_ += segment.size;
    report_.add(rules::misplaced_marker, segment.offset, marker_name(code) + " does not belong here");
  } else {
    check_marker_of(segment);
    if (code == marker::jpg || (code >= marker::jpg0 && code != marker::lse)) {
      skipped_ += segment.size;
      report_.add(rules::reserved_marker, segment.offset, marker_name(code) + " is a reserved marker");
    }
  }
}

void Interpreter::take_frame(const Segment& segment, const FrameHeader& header) {
  if (has_frame() && (is_frame_fixed_ || !process_rules_.is_hierarchical())) {
    throw Fault(rules::misplaced_marker, segment.offset, "there is a second frame header");
  }
  frame_state_ = std::make_unique<FrameState>(segment, header, report_);
  frame_ = {};
  scans_in_frame_ = 0;
  skipped_before_frame_ = skipped_;
}

Event Interpreter::take_scan_header(std::uint64_t offset, ScanHeader header) {
  if (!has_frame()) {
    throw Fault(rules::misplaced_marker, offset, "a scan comes without a valid frame header before it");
  }
  if (++scans_ > limits_.max_scans) throw_too_many_scans(limits_, offset);
  ++scans_in_frame_;
  scan_header_ = std::move(header);
  scan_offset_ = offset;
  if (!frame_.components.empty()) return begin_scan();

  metadata_.begin_picture();
  check_jfif();
  colour_space_ = weigh_colour_hints();
  check_colour_header();
  return measure_picture();
}

Event Interpreter::measure_picture() {
  const std::uint32_t declared = frame_state_->header().height;
  std::uint32_t height = height_ahead_ != 0 ? height_ahead_ : declared;
  if (report_.is_checking() || is_height_in_doubt(*frame_state_, scan_header_, input_)) {
    height = find_height(*frame_state_, input_, height_search_, limits_, budget_);
    if (height == 0) return wait_at(Step::measure_picture);
  }
  frame_ = frame_of(frame_state_->header(), height);
  const auto is_doubled_down = [&](const Component& each) {
    return 2 * each.sampling.vertical == frame_.max_sampling.vertical;
  };
  const bool is_interpolated =
      !frame_state_->is_lossless() && std::ranges::any_of(frame_.components, is_doubled_down);
  report_.begin_picture(height, is_interpolated ? 1 : 0);
  if (declared != 0 && declared != height) {
    report_.add(rules::height_redefined, frame_state_->offset(),
                text("a DNL segment changes the height from ", declared, " to ", height,
                     ", which many viewers ignore"));
  }
  return unsupported_feature() ? begin_scan() : admit_picture();
}

Event Interpreter::admit_picture() {
  is_frame_fixed_ = true;
  if (!require_affordable(frame_, *frame_state_, scan_header_, input_, limits_)) {
    return wait_at(Step::admit_picture);
  }
  return begin_scan();
}

Event Interpreter::begin_scan() {
  scan_ = frame_state_->resolve(scan_header_, scan_offset_, tables_);
  if (parser_.saw_stray_data() && skipped_ >= least_huffman_table && tables_.has_fallen_back()) {
    report_.add_damage(rules::undefined_table, scan_offset_,
                       "the stray bytes may have been the Huffman tables");
  }
  scan_.restart_interval = restart_interval_;
  scan_.lay_out(frame_);
  check_restart_interval(scan_, scan_offset_);
  return Event::header;
}

bool Interpreter::may_have_skipped_scan() const {
  return skipped_ - skipped_before_frame_ >= least_scan;
}

void Interpreter::check_colour_header() {
  const Layout& layout = metadata_.layout();
  const bool needs_hints = colour_space_ != ColourSpace::gray && colour_space_ != ColourSpace::unknown;
  if (!needs_hints || layout.has_jfif || layout.adobe || !metadata_.exif().empty()) return;
  if (has_broken_adobe_header_ || (parser_.saw_stray_data() && skipped_ >= least_adobe_header)) {
    report_.add_damage(rules::adobe_header, frame_state_->offset(),
                       "the bytes that were not read may have said how the colours are stored");
  }
}

// DRI and DQT are one bit away from EOI, and what is left of an unfinished picture would pass for a trailer.
Event Interpreter::check_early_eoi() {
  if (scans_ == 0 || frame_state_->is_complete() || unsupported_feature()) return Event::segment;
  if (!input_.has(bytes_to_judge_after_eoi(input_.bytes()))) return wait_at(Step::check_early_eoi);
  if (goes_on_with_segments(input_.bytes())) {
    report_.add_damage(rules::broken_marker, input_.offset() - 2,
                       "the picture's segments go on after an EOI marker");
  }
  return Event::segment;
}

void Interpreter::check_jfif() {
  const FrameHeader& header = frame_state_->header();
  if (!metadata_.is_jfif()) {
    return report_.add(rules::not_jfif, 2, "the file is JPEG but not JFIF: no JFIF header follows SOI");
  }
  if (!has_ids(header, {1}) && !has_ids(header, {1, 2, 3})) {
    report_.add(rules::jfif_frame, frame_state_->offset(),
                "JFIF allows only component 1, or components 1, 2 and 3");
  }
  if (header.precision != 8) {
    report_.add(rules::jfif_frame, frame_state_->offset(), "JFIF allows only 8-bit samples");
  }
}

// T.81 table B.7. Prediction starts afresh with each interval, as at the top of the picture.
void Interpreter::check_restart_interval(const Scan& scan, std::uint64_t offset) {
  if (!frame_state_->is_lossless()) return;
  const std::uint32_t mcus_across = scan.members.size() == 1
                                        ? frame_.components[scan.members[0].component].width
                                        : ceil_div(frame_.width, frame_.max_sampling.horizontal);
  if (scan.restart_interval % mcus_across != 0) {
    throw Fault(rules::restart_interval, offset,
                "a lossless scan's restart interval is not a number of whole rows");
  }
}

std::optional<std::string> Interpreter::unsupported_feature() const {
  if (process_rules_.is_hierarchical()) return "hierarchical JPEG";
  if (!has_frame()) return std::nullopt;
  if (frame_state_->marker() == marker::sof55) return "JPEG-LS";
  if (marker::is_differential(frame_state_->marker())) return "hierarchical JPEG";
  return std::nullopt;
}

// The standard is silent on colour. This is the order in which libjpeg weighs the hints.
ColourSpace Interpreter::weigh_colour_hints() const {
  const std::size_t components = frame_state_->header().components.size();
  const std::optional<AdobeHeader>& adobe = metadata_.layout().adobe;
  if (components == 1) return ColourSpace::gray;
  if (components == 2 || components > max_components) return ColourSpace::unknown;
  if (components == 4) {
    return adobe && adobe->transform != 0 ? ColourSpace::ycck : ColourSpace::cmyk;
  }
  if (metadata_.layout().has_jfif) return ColourSpace::ycbcr;
  if (adobe) return adobe->transform == 0 ? ColourSpace::rgb : ColourSpace::ycbcr;
  const FrameHeader& header = frame_state_->header();
  const auto factors = [&](std::size_t c) {
    return std::pair(header.components[c].horizontal_sampling, header.components[c].vertical_sampling);
  };
  const bool is_rgb =
      has_ids(header, {'R', 'G', 'B'}) || (frame_state_->is_lossless() && factors(0) == factors(1));
  return is_rgb ? ColourSpace::rgb : ColourSpace::ycbcr;
}

}  // namespace jfif::syntax
