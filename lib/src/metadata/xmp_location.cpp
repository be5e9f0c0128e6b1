#include "base/text.hpp"
#include "metadata/location.hpp"
#include "metadata/picture_signs.hpp"
#include "metadata/xmp_packet.hpp"

namespace jfif::metadata {
namespace {

/// By its name, as each maker has a namespace of its own for the same things.
bool is_location(const XmpPacket::Node& node) {
  if (node.kind == XmpPacket::Node::Kind::remark)
    return node.whole.starts_with("<!--") && mentions_coordinates(node.value);
  if (node.space == xmp_space::rdf || node.space == xmp_space::xmlns) return false;
  // A phone's cell, W3C's coordinates, and a drone's flight data.
  constexpr std::array spaces{"sonyericsson.com/cell/", "wgs84_pos", "drone-dji"};
  constexpr std::array<std::string_view, 8> names{"city",        "state",       "provincestate", "country",
                                                  "countrycode", "countryname", "coverage",      "earthpose"};
  const std::string name = lowercase(node.name);
  return mentions_coordinates(name) || contains(bytes_of(name), "location") ||
         std::ranges::count(names, name) != 0 ||
         std::ranges::any_of(spaces, [&](const char* part) { return contains(bytes_of(node.space), part); });
}

/// It passes over line breaks, also those that are written as entities.
std::vector<std::uint8_t> from_base64(std::string_view text) {
  std::vector<std::uint8_t> bytes;
  unsigned bits = 0;
  unsigned count = 0;
  bool is_in_entity = false;
  for (const char letter : text) {
    is_in_entity = letter == '&' || (is_in_entity && letter != ';');
    const std::size_t digit = base64_digits.find(letter);
    if (is_in_entity || digit == std::string_view::npos) continue;
    bits = bits << 6 | static_cast<unsigned>(digit);
    count += 6;
    if (count >= 8) bytes.push_back(static_cast<std::uint8_t>(bits >> (count - 8)));
    count %= 8;
  }
  return bytes;
}

/// Sound, or a picture with metadata of its own.
bool may_hide_location(const XmpPacket::Node& node) {
  if (node.has_elements) return false;
  if (node.space == xmp_space::audio) return true;
  if (!node.value.starts_with("/9j/")) return false;
  std::vector<std::uint8_t> picture = from_base64(node.value);
  return blank_preview_metadata(picture);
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
