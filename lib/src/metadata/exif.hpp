// The facts in Exif. Edits move nothing, because maker notes hold offsets that only their maker knows.
#pragma once

#include "metadata/edits.hpp"
#include "metadata/tiff.hpp"

namespace jfif::metadata {

namespace tag {
inline constexpr std::uint16_t strip_offsets = 0x0111;
inline constexpr std::uint16_t orientation = 0x0112;
inline constexpr std::uint16_t strip_sizes = 0x0117;
inline constexpr std::uint16_t thumbnail_offset = 0x0201;
inline constexpr std::uint16_t thumbnail_size = 0x0202;
inline constexpr std::uint16_t exif_directory = 0x8769;
inline constexpr std::uint16_t gps_directory = 0x8825;
inline constexpr std::uint16_t interoperability_directory = 0xA005;
}  // namespace tag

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

/// Exif with only what changes how the picture looks, or nothing.
std::vector<std::uint8_t> essential_exif(Bytes exif);

}  // namespace jfif::metadata
