#include "metadata/location.hpp"

#include "base/text.hpp"
#include "metadata/carriers.hpp"
#include "metadata/picture_signs.hpp"
#include "metadata/segment_kinds.hpp"
#include "model/markers.hpp"

namespace jfif::metadata {
namespace {

void remove_iptc_location(std::vector<std::uint8_t>& iptc, LocationRemoval& removal) {
  // IPTC IIM 4.2: the content's location and its code, city, sublocation, state, and country and its code.
  constexpr std::array<std::uint8_t, 7> places{26, 27, 90, 92, 95, 100, 101};
  std::vector<std::uint8_t> kept;
  Bytes rest = iptc;
  while (const std::optional<DataSet> set = DataSet::take_from(rest)) {
    if (set->record == 2 && std::ranges::count(places, set->number) != 0) {
      removal.places.insert("IPTC");
    } else {
      append(kept, set->whole);
    }
  }
  are_zeros(rest) ? append(kept, rest)
                  : removal.unknowns.add_unknown("IPTC data that cannot be read", rest.size());
  iptc = std::move(kept);
}

void remove_photoshop_location(std::vector<Resource>& resources, LocationRemoval& removal) {
  constexpr std::uint16_t iptc_digest = 0x0425;
  constexpr std::uint16_t first_of_plug_ins = 4000;
  bool has_new_iptc = false;
  for (Resource& resource : resources) {
    if (resource.id == Resource::iptc) {
      const std::size_t size = resource.data.size();
      remove_iptc_location(resource.data, removal);
      has_new_iptc = has_new_iptc || resource.data.size() != size;
    }
    if (blank_preview_metadata(resource.data)) removal.places.insert("a preview");
  }
  std::erase_if(resources, [&](const Resource& resource) {
    const bool is_unknown = (resource.id == 0 && !are_zeros(resource.data)) ||
                            (resource.id >= first_of_plug_ins && holds_coordinates(resource.data));
    if (is_unknown)
      removal.unknowns.add_unknown("Photoshop's resources that cannot be read", resource.data.size());
    return is_unknown || (has_new_iptc && resource.id == iptc_digest);
  });
}

void remove_unknown_segments(Metadata& metadata, LocationRemoval& removal) {
  const SegmentKinds kinds(metadata);
  for (ApplicationSegment& segment : metadata.other_segments) {
    if (signature::jfif_extension.matches(segment) && blank_preview_metadata(segment.payload))
      removal.places.insert("a preview");
  }
  std::erase_if(metadata.other_segments, [&](const ApplicationSegment& segment) {
    const bool stays =
        kinds.is_known(segment) || signature::jfif_extension.matches(segment) || are_zeros(segment.payload);
    if (!stays) removal.unknowns.add_unknown(kinds.name_of(segment), segment.payload.size());
    return !stays;
  });
  std::erase_if(metadata.comments, [&](const std::string& comment) {
    const bool stays = is_plain_text(bytes_of(comment)) && !holds_coordinates(bytes_of(comment));
    if (!stays) removal.unknowns.add_unknown("a comment", comment.size());
    return !stays;
  });
}

}  // namespace

bool holds_coordinates(Bytes text) {
  // Each digit becomes 0, and all else but letters, points and degree signs a space.
  std::string shape = " ";
  for (const char each : lowercase(text_of(text))) {
    const bool stays = (each >= 'a' && each <= 'z') || each == '.' || each == '\xB0';
    if (each != '\0' && each != '\xC2') shape += stays ? each : each >= '0' && each <= '9' ? '0' : ' ';
  }
  const auto has = [&](const char* part) { return contains(bytes_of(shape), part); };
  // The last three are NMEA's sentences.
  return std::ranges::any_of(std::array{"gps", " lat", " lon", " geo", "rmc ", "gga ", "gll "}, has) &&
         std::ranges::any_of(std::array{"0.000", "0\xB0", "0 deg"}, has);
}

bool blank_preview_metadata(std::span<std::uint8_t> bytes) {
  constexpr std::array about_pixels{signature::jfif, signature::icc_profile, signature::adobe};
  bool has_found = false;
  for (std::optional<Extent> jpeg = find_jpeg(bytes); jpeg; jpeg = find_jpeg(bytes, jpeg->end())) {
    // find_jpeg() has seen that whole segments lead to a scan.
    for (std::size_t at = jpeg->at + 2; bytes[at + 1] != marker::sos; at += 2U + read_u16(bytes, at + 2)) {
      const std::span payload = bytes.subspan(at + 4, std::max<std::size_t>(read_u16(bytes, at + 2), 2) - 2);
      const auto opens = [&](Signature each) { return starts_with(payload, each.text); };
      if (!marker::holds_metadata(bytes[at + 1]) || are_zeros(payload) ||
          std::ranges::any_of(about_pixels, opens))
        continue;
      bytes[at + 1] = marker::app0 + 15;
      std::ranges::fill(payload, 0);
      has_found = true;
    }
  }
  return has_found;
}

void remove_location(Metadata& metadata, LocationRemoval& removal) {
  edit_carriers(metadata,
                {[&](std::vector<std::uint8_t>& exif) { remove_exif_location(exif, removal); },
                 [&](std::string& xmp) { remove_xmp_location(xmp, removal); },
                 [&](std::vector<Resource>& resources) { remove_photoshop_location(resources, removal); }});
  remove_unknown_segments(metadata, removal);
}

}  // namespace jfif::metadata
