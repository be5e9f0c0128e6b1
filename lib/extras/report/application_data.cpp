#include "report/application_data.hpp"

namespace jfif::extras {
namespace {

using namespace std::string_view_literals;

std::string up_to_zero(Bytes bytes) {
  return {bytes.begin(), std::ranges::find(bytes, 0)};
}

std::string from_utf16(Bytes bytes) {
  std::string text;
  for (std::size_t at = 0; big_at(bytes, at, 2) != 0; at += 2) {
    std::uint32_t unit = big_at(bytes, at, 2);
    if (unit >= 0xD800 && unit <= 0xDFFF) unit = 0xFFFD;  // No profile's name needs the higher planes.
    const auto trailing = [&](int shift) { return static_cast<char>(0x80 | (unit >> shift & 0x3F)); };
    if (unit < 0x80) {
      text += static_cast<char>(unit);
    } else if (unit < 0x800) {
      text += {static_cast<char>(0xC0 | unit >> 6), trailing(0)};
    } else {
      text += {static_cast<char>(0xE0 | unit >> 12), trailing(6), trailing(0)};
    }
  }
  return text;
}

}  // namespace

std::string application_format(const Segment& segment) {
  struct Known {
    int number;
    std::string_view signature;
    const char* name;
  };
  constexpr std::array<Known, 10> known{{{0, "JFIF\0"sv, "JFIF"},
                                         {0, "JFXX\0"sv, "JFXX"},
                                         {1, "Exif\0"sv, "Exif"},
                                         {1, "http://ns.adobe.com/xap/1.0/\0"sv, "XMP"},
                                         {1, "http://ns.adobe.com/xmp/extension/\0"sv, "extended XMP"},
                                         {2, "ICC_PROFILE\0"sv, "ICC"},
                                         {2, "MPF\0"sv, "MPF"},
                                         {13, "Photoshop 3.0"sv, "Photoshop"},
                                         {14, "Adobe"sv, "Adobe"},
                                         {15, "jfif-lossy\0"sv, "jfif's mark of re-encoding"}}};
  for (const Known& format : known) {
    if (segment.marker == app0 + format.number && has_at(segment.payload, 0, format.signature)) {
      return format.name;
    }
  }
  const Bytes start = slice(segment.payload, 0, 32);
  const std::string label(
      start.begin(), std::ranges::find_if(start, [](std::uint8_t byte) { return byte < ' ' || byte > '~'; }));
  return label.size() < 3 ? "unknown" : "unknown (" + label + ")";
}

std::string profile_description(Bytes profile) {
  constexpr std::size_t tag_table_at = 128;
  constexpr std::uint32_t longest = 512;
  const std::uint64_t count = big_at(profile, tag_table_at, 4);
  for (Bytes entries = slice(profile, tag_table_at + 4, 12 * count); entries.size() >= 12;
       entries = entries.subspan(12)) {
    if (!has_at(entries, 0, "desc")) continue;
    const Bytes tag = slice(profile, big_at(entries, 4, 4), big_at(entries, 8, 4));
    if (has_at(tag, 0, "desc")) return up_to_zero(slice(tag, 12, std::min(big_at(tag, 8, 4), longest)));
    if (has_at(tag, 0, "mluc")) {
      return from_utf16(slice(tag, big_at(tag, 24, 4), std::min(big_at(tag, 20, 4), longest)));
    }
  }
  return {};
}

std::vector<ListedPicture> listed_pictures(const Segment& mpf) {
  constexpr std::uint32_t entries_tag = 0xB002;
  const Bytes tiff = slice(mpf.payload, 4);
  const std::uint64_t origin = mpf.offset + 8;
  const auto read = [&](std::uint64_t at, std::size_t size) {
    return number_at(tiff, at, size, has_at(tiff, 0, "MM") ? std::endian::big : std::endian::little);
  };
  std::vector<ListedPicture> pictures;
  const std::uint64_t directory = read(4, 4);
  for (std::uint64_t i = 0; i < read(directory, 2) && pictures.empty(); ++i) {
    const std::uint64_t entry = directory + 2 + 12 * i;
    if (read(entry, 2) != entries_tag) continue;
    const std::uint64_t first = read(entry + 8, 4);
    for (std::uint64_t at = first;
         at + 16 <= std::min<std::uint64_t>(first + read(entry + 4, 4), tiff.size()); at += 16) {
      pictures.push_back({read(at + 8, 4) == 0 ? 0 : origin + read(at + 8, 4), read(at + 4, 4)});
    }
  }
  return pictures;
}

}  // namespace jfif::extras
