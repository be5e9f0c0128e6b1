// What the payloads of application segments start with.
#pragma once

#include <jfif/metadata.hpp>

#include "base/bytes.hpp"

namespace jfif {

/// The most that a segment holds after its length field.
inline constexpr std::size_t max_payload = 65533;

struct Signature {
  [[nodiscard]] bool matches(const ApplicationSegment& segment) const {
    return segment.number == number && starts_with(segment.payload, text);
  }
  [[nodiscard]] Bytes content_of(const ApplicationSegment& segment) const {
    return Bytes(segment.payload).subspan(text.size());
  }
  [[nodiscard]] ApplicationSegment segment_with(Bytes content) const {
    ApplicationSegment segment{number, std::vector<std::uint8_t>(text.size() + content.size())};
    std::ranges::copy(content, std::ranges::copy(bytes_of(text), segment.payload.begin()).out);
    return segment;
  }

  std::uint8_t number;  // The n of APPn.
  std::string_view text;
};

namespace signature {

using namespace std::string_view_literals;

inline constexpr Signature jfif{0, "JFIF\0"sv};
inline constexpr Signature jfif_extension{0, "JFXX\0"sv};
inline constexpr Signature exif{1, "Exif\0\0"sv};
inline constexpr Signature padded_exif{1, "Exif\0\xFF"sv};
inline constexpr Signature xmp{1, "http://ns.adobe.com/xap/1.0/\0"sv};
inline constexpr Signature extended_xmp{1, "http://ns.adobe.com/xmp/extension/\0"sv};
inline constexpr Signature icc_profile{2, "ICC_PROFILE\0"sv};
inline constexpr Signature multi_picture{2, "MPF\0"sv};
inline constexpr Signature flashpix{2, "FPXR\0"sv};
inline constexpr Signature iso_gain_map{2, "urn:iso:std:iso:ts:21496:-1\0"sv};
inline constexpr Signature apple_gain_curve{10, "AROT\0"sv};
inline constexpr Signature boxes{11, "JP"sv};  // ISO 19566-5, as C2PA uses it.
inline constexpr Signature ducky{12, "Ducky"sv};
inline constexpr Signature photoshop{13, "Photoshop 3.0\0"sv};
inline constexpr Signature adobe_colour{13, "Adobe_CM"sv};
inline constexpr Signature adobe{14, "Adobe"sv};
/// Our own, with no content: lossy optimizing has made this picture, and is not to degrade it again.
inline constexpr Signature reencoded{15, "jfif-lossy\0"sv};

/// Apple ends the JFIF header with this when further pictures follow.
inline constexpr std::string_view jfif_suffix = "AMPF";

}  // namespace signature
}  // namespace jfif
