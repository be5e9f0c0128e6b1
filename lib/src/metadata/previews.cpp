#include "metadata/previews.hpp"

#include <array>
#include <map>

#include "base/text.hpp"
#include "metadata/carriers.hpp"
#include "metadata/exif_previews.hpp"
#include "metadata/extended_xmp.hpp"
#include "metadata/picture_signs.hpp"
#include "metadata/xmp.hpp"
#include "metadata/xmp_packet.hpp"

namespace jfif::metadata {
namespace {

constexpr std::array with_own_editor{signature::exif, signature::padded_exif, signature::xmp,
                                     signature::photoshop};
constexpr std::array only_numbers{signature::icc_profile,  signature::multi_picture,
                                  signature::iso_gain_map, signature::apple_gain_curve,
                                  signature::ducky,        signature::adobe_colour};

bool is_credentials(const ApplicationSegment& segment) {
  constexpr std::size_t label_within = 64;
  return signature::boxes.matches(segment) && contains(slice(segment.payload, 0, label_within), "c2pa");
}

/// The same for all the segments that one thing is spread over.
std::string name_of(const ApplicationSegment& segment, bool has_credentials) {
  constexpr std::size_t longest_label = 24;
  if (signature::jfif_extension.matches(segment)) return "the JFXX thumbnail";
  if (signature::flashpix.matches(segment)) return "the FlashPix data";
  if (signature::extended_xmp.matches(segment)) return "extended XMP that cannot be read";
  if (signature::boxes.matches(segment) && has_credentials) return "the C2PA manifest";
  const Bytes start = slice(segment.payload, 0, longest_label);
  const std::string label(
      start.begin(), std::ranges::find_if(start, [](std::uint8_t byte) { return byte < ' ' || byte > '~'; }));
  return text("APP", segment.number, label.size() < 4 ? "" : " (" + label + ")");
}

void remove_segments(Metadata& metadata, Removal& removal) {
  struct Group {
    bool has_picture = false;
    bool is_preview = false;
    bool is_text = true;
  };
  const ExtendedXmp extended = read_extended_xmp(metadata);
  const bool has_credentials = has_content_credentials(metadata);
  const auto is_harmless = [&](const ApplicationSegment& segment) {
    const auto matches = [&](Signature each) { return each.matches(segment); };
    return extended.is_held_by(segment) || std::ranges::any_of(with_own_editor, matches) ||
           (std::ranges::any_of(only_numbers, matches) && !holds_picture(segment.payload));
  };

  std::map<std::string, Group> groups;
  for (const ApplicationSegment& segment : metadata.other_segments) {
    if (is_harmless(segment)) continue;
    Group& group = groups[name_of(segment, has_credentials)];
    // A picture deep inside an unknown format may be data, such as a thermal camera's, and no preview.
    constexpr std::size_t short_header = 64;
    const std::optional<Extent> jpeg = find_jpeg(segment.payload);
    const bool has_picture = holds_picture(segment.payload);
    group.is_preview |= signature::jfif_extension.matches(segment) ||
                        (jpeg && jpeg->at <= short_header && !signature::boxes.matches(segment)) ||
                        (has_picture && (signature::flashpix.matches(segment) ||
                                         (has_credentials && signature::boxes.matches(segment))));
    group.has_picture |= has_picture;
    group.is_text &= !signature::extended_xmp.matches(segment) &&
                     std::ranges::count(segment.payload, 0) <= 4 && is_plain_text(segment.payload);
  }
  std::erase_if(metadata.other_segments, [&](const ApplicationSegment& segment) {
    if (is_harmless(segment)) return false;
    std::string name = name_of(segment, has_credentials);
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

bool has_depth_in_xmp(const Metadata& metadata) {
  const std::string extended = read_extended_xmp(metadata).text;
  return XmpPacket(metadata.xmp).find(xmp_space::depth_map, "Data") != nullptr ||
         XmpPacket(extended).find(xmp_space::depth_map, "Data") != nullptr;
}

bool has_content_credentials(const Metadata& metadata) {
  return std::ranges::any_of(metadata.other_segments, is_credentials);
}

}  // namespace jfif::metadata
