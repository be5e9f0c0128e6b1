// What is kept is built anew, so that nothing comes along unseen.
#include "metadata/stripping.hpp"

#include <map>
#include <set>

#include "base/text.hpp"
#include "metadata/carriers.hpp"
#include "metadata/exif.hpp"
#include "metadata/extended_xmp.hpp"
#include "metadata/facts.hpp"
#include "metadata/xmp_packet.hpp"

namespace jfif::metadata {
namespace {

/// The creator's contact details are not among them, as they are often a home address.
bool is_about_rights(const XmpPacket::Node& property) {
  const auto is_among = [&](std::string_view space, std::initializer_list<std::string_view> names) {
    return property.space == space && std::ranges::count(names, property.name) != 0;
  };
  return is_among(xmp_space::dublin_core, {"creator", "rights"}) ||
         is_among(xmp_space::photoshop, {"Credit"}) || is_among(xmp_space::tiff, {"Artist", "Copyright"}) ||
         is_among("http://ns.adobe.com/xap/1.0/rights/", {"Marked", "Owner", "UsageTerms", "WebStatement"}) ||
         is_among("http://creativecommons.org/ns#", {"license", "attributionName", "attributionURL"}) ||
         is_among("http://ns.useplus.org/ldf/xmp/1.0/",
                  {"CopyrightOwner", "ImageCreator", "Licensor", "DataMining"});
}

/// Gathers the first of each property from any number of packets.
class XmpRights {
 public:
  void take_from(std::string_view xmp) {
    const XmpPacket packet(xmp);
    for (const XmpPacket::Node& node : packet.nodes()) {
      if (node.whole.empty() || !packet.is_property(node) || !is_about_rights(node)) continue;
      if (!taken_.emplace(node.space, node.name).second) continue;
      Description& description = descriptions_[declarations_for(node, packet.nodes())];
      if (node.kind == XmpPacket::Node::Kind::element) {
        description.elements += node.whole;
      } else {
        description.attributes += text(" ", without_indent(node.whole));
      }
    }
  }

  [[nodiscard]] std::string packet() const {
    std::string all;
    for (const auto& [declarations, description] : descriptions_) {
      all += text(R"(<rdf:Description rdf:about="")", declarations, description.attributes, ">",
                  description.elements, "</rdf:Description>");
    }
    // XMP part 1, 7.3.2. Some readers look for nothing else.
    constexpr const char* opening = "<?xpacket begin=\"\xEF\xBB\xBF\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>";
    return all.empty() ? all : text(opening, xmp_of(all), R"(<?xpacket end="w"?>)");
  }

 private:
  struct Description {
    std::string attributes;
    std::string elements;
  };

  static std::string_view without_indent(std::string_view attribute) {
    return attribute.substr(attribute.find_first_not_of(std::string_view(" \t\r\n\0", 5)));
  }

  /// Of the namespaces that the property has from the elements around it.
  static std::string declarations_for(const XmpPacket::Node& property,
                                      std::span<const XmpPacket::Node> nodes) {
    std::map<std::string_view, std::string_view> used;
    for (std::size_t outer = property.parent; outer != XmpPacket::none; outer = nodes[outer].parent) {
      for (const XmpPacket::Node& node : nodes.subspan(outer + 1)) {
        if (node.kind != XmpPacket::Node::Kind::attribute) break;
        if (node.space != xmp_space::xmlns || node.name == "rdf") continue;
        if (node.name == "xmlns" || contains(bytes_of(property.whole), text(node.name, ":")))
          used.emplace(node.name, without_indent(node.whole));
      }
    }
    std::string declarations;
    for (const auto& each : used) declarations += text(" ", each.second);
    return declarations;
  }

  std::set<std::pair<std::string, std::string>> taken_;
  std::map<std::string, Description> descriptions_;  // By their declarations.
};

/// IPTC IIM 4.2. The records' versions and the character set are needed to read the rest.
std::vector<std::uint8_t> rights_in_iptc(Bytes rest) {
  constexpr std::array<std::uint8_t, 3> rights{80, 110, 116};  // By-line, credit and copyright notice.
  constexpr std::uint8_t character_set = 90;
  std::vector<std::uint8_t> kept;
  bool has_any = false;
  while (const std::optional<DataSet> set = DataSet::take_from(rest)) {
    const bool is_wanted = set->record == 2 && std::ranges::count(rights, set->number) != 0;
    if (is_wanted || (set->record <= 2 && set->number == 0) ||
        (set->record == 1 && set->number == character_set))
      append(kept, set->whole);
    has_any = has_any || is_wanted;
  }
  return has_any ? kept : std::vector<std::uint8_t>();
}

void add_rights(Metadata source, Metadata& kept) {
  XmpRights xmp;
  xmp.take_from(source.xmp);  // It comes before its other copies.
  edit_carriers(source, {.xmp = [&](const std::string& packet) { xmp.take_from(packet); }});
  kept.xmp = xmp.packet();

  constexpr std::uint16_t copyright_flag = 0x040A;
  constexpr std::uint16_t copyright_address = 0x040B;
  std::vector<Resource> resources;
  for (Resource& each : read_resources(source)) {
    if (each.id == Resource::iptc) each.data = rights_in_iptc(each.data);
    if ((each.id == Resource::iptc || each.id == copyright_flag || each.id == copyright_address) &&
        !are_zeros(each.data)) {
      resources.push_back(std::move(each));
    }
  }
  replace_resources(kept, resources);
}

}  // namespace

Metadata stripped(const Metadata& source, bool keeps_rights) {
  Metadata kept{.density = find_density(source),
                .icc_profile = source.icc_profile,
                .exif = essential_exif(source.exif, keeps_rights)};
  // Chunks that make no profile here may make one in some viewer.
  std::ranges::copy_if(
      source.other_segments, std::back_inserter(kept.other_segments),
      [](const ApplicationSegment& segment) { return signature::icc_profile.matches(segment); });
  if (keeps_rights) add_rights(source, kept);
  return kept;
}

bool is_stripped(const Metadata& metadata, bool keeps_rights) {
  Metadata bare = stripped(metadata, keeps_rights);
  // A file without a JFIF header has its density there.
  if (bare.exif != metadata.exif) store_exif_density(bare.exif, bare.density);
  bare.density = metadata.density;
  return bare == metadata;
}

bool has_unreadable_xmp(const Metadata& metadata) {
  return !XmpPacket(metadata.xmp).is_well_formed();
}

}  // namespace jfif::metadata
