#include "syntax/file_parts.hpp"

#include "metadata/multi_picture.hpp"
#include "model/markers.hpp"
#include "model/rules.hpp"
#include "syntax/segment_parser.hpp"

namespace jfif::syntax {
namespace {

/// Of its TIFF header, within its segment.
constexpr std::size_t index_start = 4 + signature::multi_picture.text.size();

bool belongs_to_frame(std::uint8_t code) {
  return marker::starts_frame(code) || code == marker::dqt || code == marker::dht || code == marker::dac ||
         code == marker::dri || code == marker::sos || code == marker::dnl;
}

Bytes up_to_marker(Bytes bytes) {
  const auto starts_marker = [](std::uint8_t first, std::uint8_t second) {
    return first == 0xFF && second != 0;
  };
  return {bytes.begin(), std::ranges::adjacent_find(bytes, starts_marker)};
}

}  // namespace

FileParts::FileParts(Bytes file, std::uint64_t picture_end, std::span<const Warning> faults)
    : head{0xFF, marker::soi}, old_trailer_(slice(file, picture_end)), old_picture_end_(picture_end) {
  file = slice(file, 0, picture_end);
  SegmentReader segments(file);
  bool has_begun = false;
  while (const std::optional<Segment> segment = segments.next()) {
    const Bytes bytes = slice(file, segment->offset, segment->size);
    if (segment->kind == Segment::Kind::stray) count_stray(bytes);
    if (segment->kind == Segment::Kind::marker) take_segment(*segment, bytes, has_begun);
    if (const auto* scan = std::get_if<ScanStatistics>(&segment->fields)) {
      append(frame, bytes);
      has_begun = true;
      has_restarts = has_restarts || scan->restart_markers != 0;
    }
  }
  for (const Warning& fault : faults) {
    if (fault.id == rules::extra_data.name) count_stray(up_to_marker(slice(file, fault.offset)));
  }
}

void FileParts::take_segment(const Segment& segment, Bytes bytes, bool is_late) {
  if (segment.marker == marker::soi || segment.marker == marker::eoi) return;
  std::vector<std::uint8_t>& part = belongs_to_frame(segment.marker) ? frame : is_late ? late : head;
  const Signature& index = signature::multi_picture;
  if (!index_ && segment.marker == marker::app0 + index.number && starts_with(segment.payload, index.text)) {
    index_ = {{part.size() + index_start, bytes.size() - index_start}, is_late, segment.offset + index_start};
  }
  append(part, bytes);
}

void FileParts::count_stray(Bytes bytes) {
  stray_bytes += bytes.size();
  unknown_bytes_ += static_cast<std::uint64_t>(std::ranges::count_if(bytes, is_not_filler));
}

std::vector<std::uint8_t> FileParts::joined(Bytes new_frame) const {
  static constexpr std::array<std::uint8_t, 2> end{0xFF, marker::eoi};
  const std::size_t late_at = head.size() + new_frame.size();
  const std::size_t picture_end = late_at + late.size() + end.size();
  std::vector<std::uint8_t> file;
  file.reserve(picture_end + old_trailer_.size() + new_trailer_.size());
  for (const Bytes part :
       {Bytes(head), new_frame, Bytes(late), Bytes(end), old_trailer_, Bytes(new_trailer_)})
    append(file, part);
  if (index_) {
    const std::size_t origin = (index_->is_late ? late_at : 0) + index_->content.at;
    metadata::move_index(std::span(file).subspan(origin, index_->content.size),
                         {index_->old_origin, old_picture_end_}, {origin, picture_end});
  }
  return file;
}

void FileParts::surround_with(ColourSpace colour_space, const Surroundings& surroundings) {
  head.clear();
  late.clear();
  old_trailer_ = {};
  new_trailer_.clear();
  index_.reset();
  for (const Attachment& attachment : surroundings.attachments) append(new_trailer_, attachment.bytes);
  if (const std::optional<std::size_t> at = write_preamble(head, colour_space, surroundings)) {
    // It is made for a file without a frame, and joined() moves it.
    complete_index(head, *at, surroundings);
    index_ = {{*at + index_start, read_u16(head, *at + 2) + 2 - index_start}, false, *at + index_start};
    old_picture_end_ = head.size();
  }
}

}  // namespace jfif::syntax
