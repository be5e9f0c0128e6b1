#include "metadata/xmp.hpp"

#include "base/text.hpp"
#include "metadata/picture_signs.hpp"
#include "metadata/xmp_packet.hpp"

namespace jfif::metadata {
namespace {

using Node = XmpPacket::Node;
using Kind = Attachment::Kind;

/// "300/1" or "300".
double resolution_of(const Node* node) {
  if (node == nullptr) return 0;
  const std::size_t slash = node->value.find('/');
  const std::uint64_t divisor =
      slash == std::string_view::npos ? 1 : xmp_number(node->value.substr(slash + 1));
  return divisor == 0 ? 0 : static_cast<double>(xmp_number(node->value)) / static_cast<double>(divisor);
}

/// Google's cameras put whole files in properties of these namespaces.
std::optional<Kind> media_in(std::string_view space) {
  if (space == xmp_space::depth_map) return Kind::depth_map;
  if (space == xmp_space::image) return Kind::picture;
  if (space == xmp_space::audio) return Kind::sound;
  return std::nullopt;
}

/// For a packet that is not well formed, or is UTF-16.
std::string without_markup(std::string xmp) {
  std::erase(xmp, '\0');
  std::ranges::replace_if(
      xmp, [](char each) { return each == '<' || each == '>'; }, ' ');
  return xmp;
}

/// Other readers make sense of more than XmpPacket does, and would turn the picture again.
void reset_orientation_blindly(std::string& xmp) {
  constexpr std::string_view name = ":Orientation";
  std::size_t matched = 0;
  for (char& each : xmp) {
    const bool is_between =
        matched == name.size() && std::string_view("='\"> \t\r\n").find(each) != std::string_view::npos;
    if (each == '\0' || is_between) continue;
    if (matched == name.size() && each >= '2' && each <= '8') each = '1';
    matched = matched < name.size() && each == name[matched] ? matched + 1 : each == name[0] ? 1 : 0;
  }
}

}  // namespace

std::optional<Density> xmp_density(std::string_view xmp) {
  if (xmp.find("XResolution") == std::string_view::npos) return std::nullopt;
  const XmpPacket packet(xmp);
  const Node* unit = packet.find(xmp_space::tiff, "ResolutionUnit");
  const std::uint64_t number = unit != nullptr ? xmp_number(unit->value) : 2;
  if (number < 1 || number > 3) return std::nullopt;
  return density_of(static_cast<DensityUnit>(number - 1),
                    resolution_of(packet.find(xmp_space::tiff, "XResolution")),
                    resolution_of(packet.find(xmp_space::tiff, "YResolution")));
}

void set_xmp_facts(std::string& xmp, const Facts& facts) {
  XmpPacket packet(xmp);
  for (const Node& node : packet.nodes()) {
    const auto set = [&](std::string_view space, std::string_view name, std::string value) {
      if (node.is(space, name)) packet.set(node, std::move(value));
    };
    if (facts.is_srgb) {
      set(xmp_space::exif, "ColorSpace", "1");
      set(xmp_space::photoshop, "ICCProfile", "sRGB IEC61966-2.1");
    }
    if (node.space != xmp_space::tiff && node.space != xmp_space::exif) continue;
    if (facts.is_upright) set(xmp_space::tiff, "Orientation", "1");
    if (facts.size) {
      set(xmp_space::tiff, "ImageWidth", text(facts.size->width));
      set(xmp_space::tiff, "ImageLength", text(facts.size->height));
      set(xmp_space::exif, "PixelXDimension", text(facts.size->width));
      set(xmp_space::exif, "PixelYDimension", text(facts.size->height));
    }
    if (facts.density) {
      set(xmp_space::tiff, "XResolution", text(facts.density->x, "/1"));
      set(xmp_space::tiff, "YResolution", text(facts.density->y, "/1"));
      set(xmp_space::tiff, "ResolutionUnit", text(static_cast<int>(facts.density->unit) + 1));
    }
  }
  const Node* x = packet.find(xmp_space::tiff, "XResolution");
  const Node* y = packet.find(xmp_space::tiff, "YResolution");
  if (facts.swaps_density && !facts.density && resolution_of(x) != 0 && resolution_of(y) != 0) {
    packet.set(*x, std::string(y->value));
    packet.set(*y, std::string(x->value));
  }
  const bool is_well_formed = packet.is_well_formed();
  xmp = packet.edited();
  if (facts.is_upright && !is_well_formed) reset_orientation_blindly(xmp);
}

void remove_from_xmp(std::string& xmp, Removal& removal) {
  XmpPacket packet(xmp);
  if (!packet.is_well_formed()) {
    const std::string words = without_markup(xmp);
    if (removal.takes_unknowns() ? is_plain_text(bytes_of(words)) : !holds_picture(bytes_of(words))) return;
    removal.has_lost_xmp = true;
    return xmp.clear();
  }
  const Node* last = nullptr;
  for (const Node& node : packet.nodes()) {
    const Node& property = packet.property_of(node);
    if (&property == last || node.has_elements) continue;
    const Bytes value = bytes_of(node.value);
    if (const std::optional<Kind> media = media_in(property.space)) {
      if (!removal.takes_unknowns()) continue;
      if (!is_plain_text(value)) removal.add(*media, packet.name_of(node), value.size());
    } else if (node.space == xmp_space::thumbnail || holds_picture(value)) {
      removal.add_preview(packet.name_of(node), property.whole.size());
    } else if (removal.takes_unknowns() && !is_plain_text(value)) {
      removal.add_unknown(packet.name_of(node), property.whole.size());
    } else {
      continue;
    }
    packet.remove(*(last = &property));
  }
  xmp = packet.edited();
}

}  // namespace jfif::metadata
