// What the payloads of application segments start with.
#pragma once

#include <string_view>

namespace jfif::syntax::signature {

inline constexpr std::string_view jfif{"JFIF\0", 5};
inline constexpr std::string_view jfif_suffix{"AMPF"};  // This one ends the header.
inline constexpr std::string_view jfif_extension{"JFXX\0", 5};
inline constexpr std::string_view exif{"Exif\0\0", 6};
inline constexpr std::string_view xmp{"http://ns.adobe.com/xap/1.0/\0", 29};
inline constexpr std::string_view icc_profile{"ICC_PROFILE\0", 12};
inline constexpr std::string_view multi_picture{"MPF\0", 4};
inline constexpr std::string_view adobe{"Adobe"};

}  // namespace jfif::syntax::signature
