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

}  // namespace

ScanExtent measure_scan(Bytes bytes) {
  ScanExtent extent;
  extent.size = find_marker(bytes, [&](std::uint8_t code) {
    if (code == 0) ++extent.statistics.stuffed_bytes;
    if (marker::is_restart(code)) ++extent.statistics.restart_markers;
    return marker::ends_scan(code);
  });
  return extent;
}

SegmentParser::SegmentParser(Input& input, TableFields tables) : input_(input), tables_(tables) {
  const Bytes start = input.peek(2);
  if (start.empty()) throw Fault(rules::missing_soi, 0, "the file is empty", ErrorCode::not_jpeg);
  if (start.size() < 2 || start[0] != 0xFF || start[1] != marker::soi) {
    throw Fault(rules::missing_soi, 0, "not a JPEG file: it does not start with an SOI marker",
                ErrorCode::not_jpeg);
  }
}

std::optional<Segment> SegmentParser::next() {
  Bytes bytes = input_.peek(2);
  if (bytes.empty()) return std::nullopt;
  if (place_ == Place::after_eoi) return take(Segment::Kind::trailing, bytes.size());

  if (place_ == Place::in_scan) {
    if (const ScanExtent extent = measure_scan(bytes); extent.size != 0) {
      Segment data = take(Segment::Kind::scan_data, extent.size);
      data.fields = extent.statistics;
      return data;
    }
    place_ = Place::between_segments;
  }
  if (input_.offset() != stray_end_ && may_be_broken_marker(bytes)) {
    if (const std::size_t size = size_behind_broken_marker(input_); size != 0) {
      Segment broken = take(Segment::Kind::stray, size);
      broken.fields = Malformed{"its marker is broken"};
      return broken;
    }
    bytes = input_.peek(2);
  }
  if (const std::size_t stray = find_marker(bytes, is_marker); stray != 0) {
    stray_end_ = input_.offset() + stray;
    return take(Segment::Kind::stray, stray);
  }
  if (const std::size_t ffs = skip_ffs(bytes, 0); ffs > 1) return take(Segment::Kind::fill, ffs - 1);
  if (bytes.size() == 1) return take(Segment::Kind::stray, 1);
  return take_marker(bytes[1]);
}

Segment SegmentParser::take(Segment::Kind kind, std::size_t size) {
  Segment segment{
      .kind = kind, .offset = input_.offset(), .size = size, .payload = input_.peek(size).first(size)};
  input_.skip(size);
  return segment;
}

Segment SegmentParser::take_marker(std::uint8_t code) {
  std::size_t claimed = 2;
  std::size_t header = 2;
  if (has_length(code)) {
    const Bytes bytes = input_.peek(header = 4);
    claimed = bytes.size() < header ? header : 2U + read_u16(bytes, 2);
  }
  const std::size_t wanted = std::max(claimed, header);
  const Bytes bytes = slice(input_.peek(wanted), 0, wanted);
  const Bytes payload = slice(bytes, header);
  Segment segment{.marker = code,
                  .offset = input_.offset(),
                  .size = bytes.size(),
                  .payload = payload,
                  .fields = bytes.size() < wanted ? Malformed{"the file ends inside it"}
                            : claimed < header    ? Malformed{"its length is less than 2"}
                                                  : parse_fields(code, payload, tables_)};
  input_.skip(bytes.size());
  if (code == marker::sos) place_ = Place::in_scan;
  if (code == marker::sos || marker::starts_frame(code)) has_picture_ = true;
  if (code == marker::eoi && (has_picture_ || !starts_with(input_.peek(2), "\xFF\xD8"))) {
    place_ = Place::after_eoi;
  }
  return segment;
}

}  // namespace jfif::syntax

namespace jfif {

struct SegmentReader::State {
  explicit State(Bytes file) : input(file) {}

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
