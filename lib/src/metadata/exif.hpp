// The facts in Exif. Edits move nothing, because maker notes hold offsets that only their maker knows.
#pragma once

#include <array>

#include "metadata/edits.hpp"
#include "metadata/tiff.hpp"

namespace jfif::metadata {

namespace tag {
inline constexpr std::uint16_t strip_offsets = 0x0111;
inline constexpr std::uint16_t orientation = 0x0112;
inline constexpr std::uint16_t strip_sizes = 0x0117;
inline constexpr std::uint16_t tile_offsets = 0x0144;
inline constexpr std::uint16_t tile_sizes = 0x0145;
inline constexpr std::uint16_t further_directories = 0x014A;
inline constexpr std::uint16_t thumbnail_offset = 0x0201;
inline constexpr std::uint16_t thumbnail_size = 0x0202;
inline constexpr std::uint16_t exif_directory = 0x8769;
inline constexpr std::uint16_t gps_directory = 0x8825;
inline constexpr std::uint16_t maker_note = 0x927C;
inline constexpr std::uint16_t interoperability_directory = 0xA005;
}  // namespace tag

/// The tags that say where a picture's data is, each with the one that says how much.
inline constexpr std::array<std::array<std::uint16_t, 2>, 3> data_tags{
    {{tag::thumbnail_offset, tag::thumbnail_size},
     {tag::strip_offsets, tag::strip_sizes},
     {tag::tile_offsets, tag::tile_sizes}}};

/// Apple's has no pictures and no location, counts its offsets from its own start, and says how bright the
/// gain map goes.
inline bool is_apples_note(Bytes maker_note) {
  return starts_with(maker_note, "Apple iOS");
}

/// The Exif orientation, or 1.
inline int orientation_in(Bytes exif) {
  return summarize_exif(exif).value_or(ExifSummary{}).orientation;
}

inline int orientation_of(const Metadata& metadata) {
  return orientation_in(metadata.exif);
}

std::optional<Density> exif_density(Bytes exif);
bool says_adobe_rgb(Bytes exif);
/// Then the picture is from a camera.
bool records_exposure(Bytes exif);

/// Changes the copies that are there.
void set_exif_facts(std::vector<std::uint8_t>& exif, const Facts& facts);

/// Adds the density, and Exif itself, if need be. Exif with no room for it stays without.
void store_exif_density(std::vector<std::uint8_t>& exif, Density density);

/// Exif with only what changes how the picture looks, and perhaps who made and owns it, or nothing.
std::vector<std::uint8_t> essential_exif(Bytes exif, bool keeps_rights);

}  // namespace jfif::metadata
