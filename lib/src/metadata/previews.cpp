#include "metadata/previews.hpp"

#include <map>

#include "metadata/carriers.hpp"
#include "metadata/exif_previews.hpp"
#include "metadata/picture_signs.hpp"
#include "metadata/segment_kinds.hpp"
#include "metadata/xmp.hpp"
#include "metadata/xmp_packet.hpp"

namespace jfif::metadata {
namespace {

void remove_segments(Metadata& metadata, Removal& removal) {
  struct Group {
    bool has_picture = false;
    bool is_preview = false;
    bool is_text = true;
  };
  const SegmentKinds kinds(metadata);
  std::map<std::string, Group> groups;
  for (const ApplicationSegment& segment : metadata.other_segments) {
    if (kinds.is_known(segment)) continue;
    Group& group = groups[kinds.name_of(segment)];
    // A picture deep inside an unknown format may be data, such as a thermal camera's, and no preview.
    constexpr std::size_t short_header = 64;
    const std::optional<Extent> jpeg = find_jpeg(segment.payload);
    const bool has_picture = holds_picture(segment.payload);
    group.is_preview |= signature::jfif_extension.matches(segment) ||
                        (jpeg && jpeg->at <= short_header && !signature::boxes.matches(segment)) ||
                        (has_picture && (signature::flashpix.matches(segment) ||
                                         (kinds.has_credentials() && signature::boxes.matches(segment))));
    group.has_picture |= has_picture;
    group.is_text &= !signature::extended_xmp.matches(segment) &&
                     std::ranges::count(segment.payload, 0) <= 4 && is_plain_text(segment.payload);
  }
  std::erase_if(metadata.other_segments, [&](const ApplicationSegment& segment) {
    if (kinds.is_known(segment)) return false;
    std::string name = kinds.name_of(segment);
    const Group group = groups[name];
    if (!group.is_preview && (!removal.takes_unknowns() || group.is_text)) return false;
    removal.add(group.is_preview || group.has_picture ? Attachment::Kind::preview : Attachment::Kind::data,
                std::move(name), segment.payload.size());
    return true;
  });
}

}  // namespace

Removal remove_pictures(Metadata& metadata, Removal::Scope scope) {
  Removal removal{scope};
  if (!metadata.jfif_thumbnail.empty()) {
    removal.add_preview("the JFIF thumbnail", metadata.jfif_thumbnail.size());
  }
  metadata.jfif_thumbnail.clear();
  edit_carriers(metadata,
                {[&](std::vector<std::uint8_t>& exif) { remove_from_exif(exif, removal); },
                 [&](std::string& xmp) { remove_from_xmp(xmp, removal); },
                 [&](std::vector<Resource>& resources) { remove_from_photoshop(resources, removal); }});
  remove_segments(metadata, removal);
  std::erase_if(metadata.comments, [&](const std::string& comment) {
    if (holds_picture(bytes_of(comment))) {
      removal.add_preview("a picture in a comment", comment.size());
      return true;
    }
    const bool is_unknown = removal.takes_unknowns() && !is_plain_text(bytes_of(comment));
    if (is_unknown) removal.add_unknown("a comment that is not text", comment.size());
    return is_unknown;
  });
  return removal;
}

bool has_regions_in_xmp(const Metadata& metadata) {
  // The Metadata Working Group's and ACDSee's, Microsoft's, and IPTC's.
  const auto marks_place = [](const XmpPacket::Node& node) {
    return (node.name == "RegionList" || node.name == "Regions" || node.name == "ImageRegion") &&
           contains(bytes_of(node.value), ":li");
  };
  const std::string extended = read_extended_xmp(metadata).text;
  return std::ranges::any_of(XmpPacket(metadata.xmp).nodes(), marks_place) ||
         std::ranges::any_of(XmpPacket(extended).nodes(), marks_place);
}

bool has_depth_in_xmp(const Metadata& metadata) {
  const std::string extended = read_extended_xmp(metadata).text;
  return XmpPacket(metadata.xmp).find(xmp_space::depth_map, "Data") != nullptr ||
         XmpPacket(extended).find(xmp_space::depth_map, "Data") != nullptr;
}

}  // namespace jfif::metadata
