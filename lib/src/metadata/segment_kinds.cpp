#include "metadata/segment_kinds.hpp"

#include <array>

#include "base/text.hpp"
#include "metadata/picture_signs.hpp"

namespace jfif::metadata {

bool has_content_credentials(const Metadata& metadata) {
  constexpr std::size_t label_within = 64;
  return std::ranges::any_of(metadata.other_segments, [](const ApplicationSegment& segment) {
    return signature::boxes.matches(segment) && contains(slice(segment.payload, 0, label_within), "c2pa");
  });
}

bool SegmentKinds::is_known(const ApplicationSegment& segment) const {
  constexpr std::array with_own_editor{signature::exif, signature::padded_exif, signature::xmp,
                                       signature::photoshop};
  constexpr std::array only_numbers{signature::icc_profile,  signature::multi_picture,
                                    signature::iso_gain_map, signature::apple_gain_curve,
                                    signature::ducky,        signature::adobe_colour};
  const auto matches = [&](Signature each) { return each.matches(segment); };
  return extended_.is_held_by(segment) || std::ranges::any_of(with_own_editor, matches) ||
         (std::ranges::any_of(only_numbers, matches) && !holds_picture(segment.payload));
}

std::string SegmentKinds::name_of(const ApplicationSegment& segment) const {
  constexpr std::size_t longest_label = 24;
  if (signature::jfif_extension.matches(segment)) return "the JFXX thumbnail";
  if (signature::flashpix.matches(segment)) return "the FlashPix data";
  if (signature::extended_xmp.matches(segment)) return "extended XMP that cannot be read";
  if (signature::boxes.matches(segment) && has_credentials_) return "the C2PA manifest";
  const Bytes start = slice(segment.payload, 0, longest_label);
  const std::string label(
      start.begin(), std::ranges::find_if(start, [](std::uint8_t byte) { return byte < ' ' || byte > '~'; }));
  return text("APP", segment.number, label.size() < 4 ? "" : " (" + label + ")");
}

}  // namespace jfif::metadata
