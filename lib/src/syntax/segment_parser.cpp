#include "syntax/segment_parser.hpp"

#include "model/markers.hpp"
#include "model/report.hpp"
#include "syntax/broken_markers.hpp"

namespace jfif::syntax {
namespace {

std::size_t find_ff(Bytes bytes, std::size_t from) {
  if (from < bytes.size() && bytes[from] == 0xFF) return from;
  const void* found = std::memchr(bytes.data() + from, 0xFF, bytes.size() - from);
  return found != nullptr ? static_cast<std::size_t>(static_cast<const std::uint8_t*>(found) - bytes.data())
                          : bytes.size();
}

std::size_t skip_ffs(Bytes bytes, std::size_t from) {
  while (from < bytes.size() && bytes[from] == 0xFF) ++from;
  return from;
}

/// A reserved code has no known length, so it counts as stray bytes. So does FF 00.
bool is_marker(std::uint8_t code) {
  return code >= marker::sof0 || code == marker::tem;
}

bool has_length(std::uint8_t code) {
  return code != marker::tem && code != marker::soi && code != marker::eoi && !marker::is_restart(code);
}

/// Between segments, a restart marker is one that has lost its length.
bool may_be_broken_marker(Bytes bytes) {
  return bytes.size() > 1 && (bytes[0] != 0xFF || !is_marker(bytes[1]) || marker::is_restart(bytes[1]));
}

/// Where the FFs begin that lead to a code that `stops` accepts, or that end `bytes`.
template <class Stops>
std::size_t find_marker(Bytes bytes, Stops stops) {
  for (std::size_t at = find_ff(bytes, 0); at < bytes.size();) {
    const std::size_t code_at = skip_ffs(bytes, at);
    if (code_at == bytes.size() || stops(bytes[code_at])) return at;
    at = find_ff(bytes, code_at);
  }
  return bytes.size();
}

void require_soi(Bytes start) {
  if (start.empty()) throw Fault(rules::missing_soi, 0, "the file is empty", ErrorCode::not_jpeg);
  if (!starts_with(start, "\xFF\xD8")) {
    throw Fault(rules::missing_soi, 0, "not a JPEG file: it does not start with an SOI marker",
                ErrorCode::not_jpeg);
  }
}

}  // namespace

std::size_t find_scan_end(Bytes bytes) {
  const std::size_t at = find_marker(bytes, marker::ends_scan);
  return at == bytes.size() ? at : skip_ffs(bytes, at) - 1;
}

std::optional<Segment> SegmentParser::next() {
  if (is_in_gap_) return take_gap();
  if (!input_.has(2)) return std::nullopt;
  const Bytes bytes = input_.bytes();
  if (place_ == Place::before_soi) require_soi(bytes);
  if (bytes.empty()) return std::nullopt;
  if (place_ == Place::after_eoi) return take(Segment::Kind::trailing, bytes.size());

  if (place_ == Place::between_segments && may_be_broken_marker(bytes)) {
    if (!input_.has(bytes_to_judge_broken_marker(bytes))) return std::nullopt;
    if (const std::size_t size = size_behind_broken_marker(bytes); size != 0) {
      Segment broken = take(Segment::Kind::stray, size);
      broken.fields = Malformed{"its marker is broken"};
      return broken;
    }
  }
  if (bytes[0] == 0xFF && bytes.size() == 1) return take(Segment::Kind::stray, 1);
  if (bytes[0] == 0xFF && bytes[1] != 0xFF && ends_gap(bytes[1])) return take_marker(bytes[1]);
  gap_ = {input_.offset(), input_.offset()};
  is_in_gap_ = true;
  return take_gap();
}

bool SegmentParser::ends_gap(std::uint8_t code) const {
  return place_ == Place::in_scan ? marker::ends_scan(code) : is_marker(code);
}

std::optional<Segment> SegmentParser::take_gap() {
  const Bytes bytes = input_.bytes();
  const std::size_t data = find_marker(bytes, [&](std::uint8_t code) {
    if (code == 0) ++gap_.statistics.stuffed_bytes;
    if (marker::is_restart(code)) ++gap_.statistics.restart_markers;
    return ends_gap(code);
  });
  if (data != 0) gap_.fill_start = input_.offset() + data;
  const bool is_scan = place_ == Place::in_scan;
  saw_stray_data_ = saw_stray_data_ || (!is_scan && std::ranges::any_of(bytes.first(data), is_not_filler));
  const std::size_t code_at = skip_ffs(bytes, data);
  input_.skip(code_at == data ? data : code_at - 1);  // The last FF is the marker's own.
  if (code_at == bytes.size() && !input_.is_closed()) return std::nullopt;

  const bool has_data = gap_.start != gap_.fill_start;
  const std::uint64_t end = has_data ? gap_.fill_start : input_.offset();
  const Segment::Kind kind = !has_data ? Segment::Kind::fill
                             : is_scan ? Segment::Kind::scan_data
                                       : Segment::Kind::stray;
  const std::uint64_t start = std::exchange(gap_.start, end);
  is_in_gap_ = end != input_.offset();
  place_ = kind == Segment::Kind::stray ? Place::after_stray : Place::between_segments;
  std::optional<Segment> segment(std::in_place);
  segment->kind = kind;
  segment->offset = start;
  segment->size = end - start;
  segment->payload = slice(input_.file(), start, end - start);
  if (kind == Segment::Kind::scan_data) segment->fields = gap_.statistics;
  return segment;
}

Segment SegmentParser::take(Segment::Kind kind, std::size_t size) {
  Segment segment{
      .kind = kind, .offset = input_.offset(), .size = size, .payload = input_.bytes().first(size)};
  input_.skip(size);
  return segment;
}

std::optional<Segment> SegmentParser::take_marker(std::uint8_t code) {
  const Bytes unread = input_.bytes();
  const std::size_t header = has_length(code) ? 4 : 2;
  const std::size_t claimed = has_length(code) && unread.size() >= header ? 2U + read_u16(unread, 2) : header;
  const std::size_t wanted = std::max(claimed, header);
  const bool may_end_tables = code == marker::eoi && !has_picture_;
  if (!input_.has(may_end_tables ? wanted + 2 : wanted)) return std::nullopt;

  const Bytes bytes = slice(unread, 0, wanted);
  const Bytes payload = slice(bytes, header);
  Segment segment{.marker = code,
                  .offset = input_.offset(),
                  .size = bytes.size(),
                  .payload = payload,
                  .fields = bytes.size() < wanted ? Malformed{"the file ends inside it"}
                            : claimed < header    ? Malformed{"its length is less than 2"}
                                                  : parse_fields(code, payload, tables_)};
  // A fault in a file's last segment is taken for a cut.
  if (std::holds_alternative<Malformed>(segment.fields) && !input_.has(wanted + 1)) return std::nullopt;
  input_.skip(bytes.size());
  const bool ends_picture = code == marker::eoi && (has_picture_ || !starts_with(input_.bytes(), "\xFF\xD8"));
  place_ = ends_picture ? Place::after_eoi : code == marker::sos ? Place::in_scan : Place::between_segments;
  if (code == marker::sos || marker::starts_frame(code)) has_picture_ = true;
  return segment;
}

}  // namespace jfif::syntax

namespace jfif {

struct SegmentReader::State {
  explicit State(Bytes file) : input(file) { syntax::require_soi(file); }

  Input input;
  syntax::SegmentParser parser{input, syntax::TableFields::copied};
};

SegmentReader::SegmentReader(Bytes file) : state_(std::make_unique<State>(file)) {}
SegmentReader::SegmentReader(SegmentReader&&) noexcept = default;
SegmentReader& SegmentReader::operator=(SegmentReader&&) noexcept = default;
SegmentReader::~SegmentReader() = default;

std::optional<Segment> SegmentReader::next() {
  return state_->parser.next();
}

}  // namespace jfif
