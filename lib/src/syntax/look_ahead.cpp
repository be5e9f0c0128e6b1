#include "syntax/look_ahead.hpp"

#include "model/markers.hpp"
#include "syntax/segment_parser.hpp"

namespace jfif::syntax {
namespace {

constexpr std::size_t dnl_size = 6;
constexpr std::string_view dnl_start{"\xFF\xDC\0\4", 4};

std::optional<std::uint16_t> height_at(Bytes bytes) {
  if (bytes.size() < dnl_size || !starts_with(bytes, dnl_start) || read_u16(bytes, 4) == 0) {
    return std::nullopt;
  }
  return read_u16(bytes, 4);
}

bool starts_segment(Bytes bytes) {
  return bytes.size() >= 2 && bytes[0] == 0xFF && marker::ends_scan(bytes[1]) && bytes[1] != marker::eoi;
}

}  // namespace

AfterScan ScanEndSearch::look(const Input& input) {
  searched_ = std::max(searched_, input.offset());
  Bytes rest = input.bytes().subspan(static_cast<std::size_t>(searched_ - input.offset()));
  rest = rest.subspan(find_scan_end(rest));
  searched_ = input.size() - rest.size();
  if (rest.size() < 2) return {};
  if (rest[1] == marker::dnl && rest.size() < dnl_size + 2 && !input.is_closed())
    return {.is_arriving = true};
  const Bytes next = slice(rest, dnl_size);
  const bool is_before_marker = next.size() < 2 || (next[0] == 0xFF && next[1] >= marker::sof0);
  const std::optional<std::uint16_t> height = height_at(rest);
  return {.has_arrived = true, .height = height, .can_correct_height = height && is_before_marker};
}

std::uint64_t count_scans(Bytes bytes, std::uint64_t most) {
  Input input(bytes);
  SegmentParser parser = SegmentParser::within_scan(input);
  std::uint64_t scans = 1;
  for (std::optional<Segment> segment;
       scans <= most && (segment = parser.next()) && segment->marker != marker::soi;) {
    if (std::holds_alternative<ScanHeader>(segment->fields)) ++scans;
  }
  return scans;
}

bool may_end_with_height(Bytes bytes) {
  const Bytes end = bytes.last(std::min<std::size_t>(bytes.size(), 1024));
  return !text_of(end).ends_with("\xFF\xD9") || contains(end, dnl_start);
}

std::size_t bytes_to_judge_foreign(Bytes start) {
  if (!starts_segment(start)) return 2;
  return start.size() < 4 || start[1] == marker::soi ? 4 : 2U + read_u16(start, 2) + 2U;
}

bool is_foreign(Bytes bytes) {
  if (bytes.size() < 4 || !starts_segment(bytes)) return false;
  if (bytes[1] == marker::soi) return true;
  const std::size_t end = 2U + read_u16(bytes, 2);
  if (end > bytes.size()) return true;
  if (bytes[1] == marker::sos) return end < 6 || end != 8U + 2U * bytes[4];
  const Bytes next = bytes.subspan(end);
  return !next.empty() && (next[0] != 0xFF || (next.size() > 1 && next[1] < marker::sof0));
}

}  // namespace jfif::syntax
