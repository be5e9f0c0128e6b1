#include "syntax/file_parts.hpp"

#include <jfif/segments.hpp>

#include "metadata/multi_picture.hpp"
#include "model/markers.hpp"

namespace jfif::syntax {
namespace {

bool has_number(Bytes bytes, std::uint64_t number) {
  std::vector<std::uint8_t> big_endian;
  append_u32(big_endian, static_cast<std::size_t>(number));
  return contains(bytes, text_of(big_endian)) ||
         contains(bytes, std::string(big_endian.rbegin(), big_endian.rend()));
}

}  // namespace

FileParts::FileParts(Bytes file, std::uint64_t picture_end)
    : head{0xFF, marker::soi}, trailer(slice(file, picture_end)), old_picture_end_(picture_end) {
  SegmentReader segments(slice(file, 0, picture_end));
  bool has_begun = false;
  while (const std::optional<Segment> segment = segments.next()) {
    const Bytes bytes = slice(file, segment->offset, segment->size);
    if (segment->kind == Segment::Kind::stray) stray_bytes += bytes.size();
    if (const auto* scan = std::get_if<ScanStatistics>(&segment->fields)) {
      has_restarts = has_restarts || scan->restart_markers != 0;
    }
    if (segment->kind == Segment::Kind::scan_data) append(frame, bytes);
    if (segment->kind != Segment::Kind::marker || segment->marker == marker::soi ||
        segment->marker == marker::eoi) {
      continue;
    }
    has_begun = has_begun || segment->marker == marker::sos;
    std::vector<std::uint8_t>& part = !marker::holds_metadata(segment->marker) ? frame
                                      : has_begun                              ? late
                                                                               : head;
    const auto content_after = [&](const Signature& signature) {
      const bool is_it =
          segment->marker == marker::app0 + signature.number && starts_with(segment->payload, signature.text);
      return is_it ? 4 + signature.text.size() : 0;
    };
    if (const std::size_t at = content_after(signature::multi_picture); at != 0 && !index_) {
      index_ = {{part.size() + at, bytes.size() - at}, has_begun, segment->offset + at};
    }
    if (const std::size_t at = content_after(signature::exif); at != 0 && exif_origin_ == 0) {
      exif_origin_ = segment->offset + at;
    }
    append(part, bytes);
  }
}

std::vector<std::uint8_t> FileParts::joined(Bytes new_frame) const {
  static constexpr std::array<std::uint8_t, 2> end{0xFF, marker::eoi};
  const std::size_t late_at = head.size() + new_frame.size();
  const std::size_t picture_end = late_at + late.size() + end.size();
  std::vector<std::uint8_t> file;
  file.reserve(picture_end + trailer.size());
  for (const Bytes part : {Bytes(head), new_frame, Bytes(late), Bytes(end), trailer}) append(file, part);
  if (index_) {
    const std::size_t origin = (index_->is_late ? late_at : 0) + index_->content.at;
    metadata::move_index(std::span(file).subspan(origin, index_->content.size),
                         {index_->old_origin, old_picture_end_}, {origin, picture_end});
  }
  return file;
}

void FileParts::strip_to(std::vector<std::uint8_t> preamble) {
  head = std::move(preamble);
  late.clear();
  trailer = {};
  index_.reset();
}

bool FileParts::is_trailer_pinned(const Contents& contents) const {
  // The AXS File Concatenation Protocol starts and ends with its name, and holds offsets.
  for (const std::string_view name : {"AXS!", "AXS*"}) {
    if (text_of(trailer).find(name) != text_of(trailer).rfind(name)) return true;
  }
  return std::ranges::any_of(contents.attachments, [&](const Attachment& each) {
    if (each.kind == Attachment::Kind::preview && each.index_number == 0) return true;
    return each.kind != Attachment::Kind::padding &&
           (has_number(contents.metadata.exif, each.offset - exif_origin_) ||
            has_number(contents.metadata.exif, each.offset));
  });
}

}  // namespace jfif::syntax
