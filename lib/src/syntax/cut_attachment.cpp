// Editors leave stale lengths in MPF and XMP, so an attachment's own structure is asked first.
#include "syntax/cut_attachment.hpp"

#include "base/text.hpp"
#include "metadata/multi_picture.hpp"
#include "metadata/picture_signs.hpp"
#include "metadata/pointers.hpp"
#include "syntax/trailer.hpp"

namespace jfif::syntax {
namespace {

enum class VideoEnd : std::uint8_t { whole, inside_box, unknown };

/// ISO/IEC 14496-12 4.2. Some makers' trailers go on after the last box.
VideoEnd end_of_video(Bytes bytes) {
  static constexpr std::array<std::string_view, 10> types{"ftyp", "moov", "mdat", "moof", "free",
                                                          "skip", "wide", "uuid", "meta", "udta"};
  bool has_index = false;
  bool has_data = false;
  for (bytes = slice(bytes, metadata::start_of_video(bytes)); bytes.size() >= 8;) {
    const std::string_view type = text_of(bytes.subspan(4, 4));
    std::uint64_t size = read_u32(bytes, 0);
    if (size == 1)
      size = bytes.size() < 16 ? 16 : std::uint64_t{read_u32(bytes, 8)} << 32 | read_u32(bytes, 12);
    if (size < 8) break;  // 0 stands for all the rest.
    if (size > bytes.size() && std::ranges::count(types, type) != 0) return VideoEnd::inside_box;
    has_index = has_index || type == "moov";
    has_data = has_data || type == "mdat";
    bytes = slice(bytes, size);
  }
  return has_index && has_data ? VideoEnd::whole : VideoEnd::unknown;
}

/// Where in the last attachment one starts that the metadata lists, and how long that says it is.
std::optional<metadata::Place> listed_in_last(const Contents& contents) {
  const Attachment& last = contents.attachments.back();
  const std::size_t start = metadata::places_of(contents.attachments).back().extent.at;
  if (const auto listed = metadata::listed_in_xmp(contents.metadata, start, last.bytes)) return listed;

  const ApplicationSegment* index = metadata::find_index(contents.metadata);
  if (index == nullptr) return std::nullopt;
  // Two bytes of a picture are too few to have been given its number.
  const std::size_t number =
      text_of(last.bytes) == "\xFF\xD8"
          ? std::max(
                std::ranges::max_element(contents.attachments, {}, &Attachment::index_number)->index_number,
                1U) +
                1
          : last.index_number;
  const std::vector<metadata::IndexEntry> entries = metadata::read_index(*index);
  if (number == 0 || number > entries.size()) return std::nullopt;
  return metadata::Place{entries[number - 1].kind(), {0, entries[number - 1].size}};
}

}  // namespace

std::optional<Fault> find_cut_attachment(const Contents& contents) {
  using Kind = Attachment::Kind;
  if (contents.attachments.empty() || contents.attachments.back().kind == Kind::padding) return std::nullopt;
  const Attachment& last = contents.attachments.back();
  const Bytes bytes = last.bytes;
  const std::optional<metadata::Place> listed = listed_in_last(contents);
  const bool is_short = listed && listed->extent.size > bytes.size() - listed->extent.at;

  bool is_cut = is_short;
  if (is_jpeg(bytes)) {
    is_cut = !size_up_to_eoi(bytes);
  } else if (last.kind == Kind::video) {
    const VideoEnd end = end_of_video(bytes);
    is_cut = listed ? is_short && end != VideoEnd::whole : end == VideoEnd::inside_box;
  } else if (const std::optional<Extent> inner = listed ? std::nullopt : metadata::find_jpeg(bytes)) {
    is_cut = !text_of(bytes.first(inner->end())).ends_with("\xFF\xD9");
  }
  const bool is_vague = last.kind == Kind::data || last.kind == Kind::picture;
  // Cameras attach pictures without listing them. After a frame of video, it is only the start of the next.
  if (!is_cut || (is_vague && !listed && contents.metadata.exif.empty())) return std::nullopt;

  return Fault(
      rules::cut_attachment, last.offset,
      text("the ", metadata::noun_for(listed && is_vague ? listed->kind : last.kind), " is cut short: ",
           is_short ? text("the file has only ", bytes.size() - listed->extent.at, " of its ",
                           listed->extent.size, " bytes")
                    : "the file ends inside it"));
}

}  // namespace jfif::syntax
