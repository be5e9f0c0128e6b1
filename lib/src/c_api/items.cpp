#include "c_api/items.hpp"

#include "c_api/structs.hpp"

namespace jfif::c_api {
namespace {

Bytes bytes_of(const std::string& text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

std::uint32_t kind_for(Attachment::Kind kind) {
  return JFIF_ATTACHED_DATA + static_cast<std::uint32_t>(kind);
}

template <class Member>
void set_once(Member& member, Bytes bytes) {
  require(member.empty(), "there can be only one profile, Exif, XMP and thumbnail item");
  member.assign(bytes.begin(), bytes.end());
}

void add_item(const jfif_item& item, Contents& contents) {
  require(item.data != nullptr || item.size == 0, "an item's data is null");
  const Bytes bytes(item.data, item.size);
  Metadata& metadata = contents.metadata;
  switch (item.kind) {
    case JFIF_ICC_PROFILE: return set_once(metadata.icc_profile, bytes);
    case JFIF_EXIF: return set_once(metadata.exif, bytes);
    case JFIF_XMP: return set_once(metadata.xmp, bytes);
    case JFIF_THUMBNAIL: return set_once(metadata.jfif_thumbnail, bytes);
    case JFIF_COMMENT: metadata.comments.emplace_back(bytes.begin(), bytes.end()); return;
    case JFIF_SEGMENT:
      require(item.number <= 15, "a segment's number must be 0 to 15");
      return metadata.other_segments.push_back(
          {static_cast<std::uint8_t>(item.number), {bytes.begin(), bytes.end()}});
    default:
      require(item.kind >= JFIF_ATTACHED_DATA && item.kind <= JFIF_ATTACHED_DEPTH_MAP,
              "an item's kind is unknown");
      contents.attachments.push_back({static_cast<Attachment::Kind>(item.kind - JFIF_ATTACHED_DATA),
                                      {bytes.begin(), bytes.end()},
                                      item.number});
  }
}

}  // namespace

Contents contents_from(const jfif_metadata* given) {
  const jfif_metadata from = normalized(given);
  require(from.items != nullptr || from.item_count == 0, "the items are null");
  require(from.density_unit <= JFIF_PER_CENTIMETRE && std::max(from.density_x, from.density_y) <= UINT16_MAX,
          "the density ends at 65535, and needs a known unit");
  Contents contents;
  if (from.density_x != 0 || from.density_y != 0) {
    contents.metadata.density = {static_cast<DensityUnit>(from.density_unit),
                                 static_cast<std::uint16_t>(from.density_x),
                                 static_cast<std::uint16_t>(from.density_y)};
  }
  for (const jfif_item& item : std::span(from.items, from.item_count)) add_item(item, contents);
  return contents;
}

jfif_metadata LentContents::lend(Contents contents) {
  contents_ = std::move(contents);
  items_.clear();
  const auto list = [&](std::uint32_t kind, Bytes bytes, std::uint32_t number = 0) {
    items_.push_back({kind, number, bytes.data(), bytes.size()});
  };
  const Metadata& metadata = contents_.metadata;
  if (!metadata.icc_profile.empty()) list(JFIF_ICC_PROFILE, metadata.icc_profile);
  if (!metadata.exif.empty()) list(JFIF_EXIF, metadata.exif);
  if (!metadata.xmp.empty()) list(JFIF_XMP, bytes_of(metadata.xmp));
  if (!metadata.jfif_thumbnail.empty()) list(JFIF_THUMBNAIL, metadata.jfif_thumbnail);
  for (const std::string& comment : metadata.comments) list(JFIF_COMMENT, bytes_of(comment));
  for (const ApplicationSegment& segment : metadata.other_segments) {
    list(JFIF_SEGMENT, segment.payload, segment.number);
  }
  for (const Attachment& attachment : contents_.attachments) {
    list(kind_for(attachment.kind), attachment.bytes, attachment.index_number);
  }
  const auto [unit, x, y] = metadata.density;
  return {sizeof(jfif_metadata),
          items_.data(),
          items_.size(),
          static_cast<std::uint32_t>(unit),
          x,
          y,
          static_cast<std::uint32_t>(summarize_exif(metadata.exif).value_or(ExifSummary{}).orientation)};
}

jfif_summary LentSummary::lend(Summary summary) {
  summary_ = std::move(summary);
  embedded_.clear();
  for (const auto& [kind, name, size] : summary_.embedded)
    embedded_.push_back({kind_for(kind), name.c_str(), size});
  return {.size = sizeof(jfif_summary),
          .orientation = static_cast<std::uint32_t>(summary_.orientation),
          .density_unit = static_cast<std::uint32_t>(summary_.density.unit),
          .density_x = summary_.density.x,
          .density_y = summary_.density.y,
          .is_adobe_rgb = summary_.is_adobe_rgb ? 1U : 0U,
          .lists_attachments = summary_.lists_attachments ? 1U : 0U,
          .embedded = embedded_.data(),
          .embedded_count = embedded_.size(),
          .extended_xmp = summary_.extended_xmp.c_str(),
          .extended_xmp_size = summary_.extended_xmp.size()};
}

}  // namespace jfif::c_api
