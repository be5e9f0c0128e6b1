#include "base/text.hpp"
#include "metadata/location.hpp"
#include "metadata/picture_signs.hpp"
#include "metadata/xmp_packet.hpp"

namespace jfif::metadata {
namespace {

/// By its name, as each maker has a namespace of its own for the same things.
bool is_location(const XmpPacket::Node& node) {
  if (node.whole.starts_with("<!--") || node.name == "UserComment")
    return holds_coordinates(bytes_of(node.value));
  if (node.space == xmp_space::rdf || node.space == xmp_space::xmlns) return false;
  // A phone's cell, the coordinates of W3C and GeoRSS, and a drone's flight data.
  constexpr std::array spaces{"sonyericsson.com/cell/", "wgs84_pos", "georss", "drone-dji"};
  // DJI misspells one.
  constexpr std::array parts{"gps",         "latitude", "longitude", "longtitude", "altitude",
                             "coordinates", "geotag",   "location",  "locality",   "footprintwkt"};
  constexpr std::array<std::string_view, 15> names{
      "city",   "country",  "countrycode", "countryname", "provincestate", "stateprovince", "county", "state",
      "places", "coverage", "spatial",     "earthpose",   "lat",           "lon",           "lng"};
  const std::string name = lowercase(node.name);
  const auto is_in = [](std::string_view text) {
    return [text](const char* part) { return contains(bytes_of(text), part); };
  };
  return std::ranges::count(names, name) != 0 || std::ranges::any_of(spaces, is_in(node.space)) ||
         std::ranges::any_of(parts, is_in(name));
}

/// Nothing if it is not base64. It passes over line breaks, also those that are written as entities.
std::optional<std::vector<std::uint8_t>> from_base64(std::string_view text) {
  std::vector<std::uint8_t> bytes;
  unsigned bits = 0;
  unsigned count = 0;
  bool is_in_entity = false;
  for (const char letter : text) {
    is_in_entity = letter == '&' || (is_in_entity && letter != ';');
    if (is_in_entity || std::string_view(";= \t\r\n").find(letter) != std::string_view::npos) continue;
    const std::size_t digit = base64_digits.find(letter);
    if (digit == std::string_view::npos) return std::nullopt;
    bits = bits << 6 | static_cast<unsigned>(digit);
    count += 6;
    if (count >= 8) bytes.push_back(static_cast<std::uint8_t>(bits >> (count - 8)));
    count %= 8;
  }
  return bytes;
}

/// A maker note, or any encoded file but for a JPEG or PNG picture that has no metadata.
bool may_hide_location(const XmpPacket::Node& node) {
  if (contains(bytes_of(lowercase(node.name)), "makernote")) return true;
  if (node.has_elements || is_plain_text(bytes_of(node.value))) return false;
  std::optional<std::vector<std::uint8_t>> file = from_base64(node.value);
  if (!file) return false;
  if (starts_with(*file, "\xFF\xD8")) return blank_preview_metadata(*file);
  const auto has_chunk = [&](const char* name) { return contains(*file, name); };
  return !starts_with(*file, "\x89PNG") ||
         std::ranges::any_of(std::array{"eXIf", "iTXt", "tEXt", "zTXt"}, has_chunk);
}

}  // namespace

void remove_xmp_location(std::string& xmp, LocationRemoval& removal) {
  XmpPacket packet(xmp);
  if (!packet.is_well_formed()) {
    removal.unknowns.add_unknown("XMP that cannot be read", xmp.size());
    return xmp.clear();
  }
  for (const XmpPacket::Node& node : packet.nodes()) {
    if (is_location(node)) {
      removal.places.insert("XMP");
      packet.remove(node);
    } else if (may_hide_location(node)) {
      removal.unknowns.add_unknown(packet.name_of(node), node.value.size());
      packet.remove(packet.property_of(node));
    }
  }
  xmp = packet.edited();
}

}  // namespace jfif::metadata
