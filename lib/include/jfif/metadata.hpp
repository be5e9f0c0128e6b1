#pragma once

#include <jfif/export.h>

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace jfif {

/// With `none`, a density gives only the shape of a pixel.
enum class DensityUnit : std::uint8_t { none, per_inch, per_centimetre };

struct Density {
  DensityUnit unit = DensityUnit::none;
  std::uint16_t x = 1;
  std::uint16_t y = 1;

  bool operator==(const Density&) const = default;
};

/// An APPn segment that the library carries along without reading it: IPTC, extended XMP, ...
struct ApplicationSegment {
  std::uint8_t number = 0;              ///< The n of APPn, 0 to 15.
  std::vector<std::uint8_t> payload{};  ///< At most 65,533 bytes.

  bool operator==(const ApplicationSegment&) const = default;
};

/// What a file holds beside the picture. An empty member is absent.
struct Metadata {
  /// What fits a JPEG file. The encoder refuses more.
  static constexpr std::size_t max_icc_profile_size = std::size_t{255} * 65519;
  static constexpr std::size_t max_exif_size = 65527;
  static constexpr std::size_t max_xmp_size = 65504;
  static constexpr std::size_t max_comment_size = 65533;

  Density density{};
  std::vector<std::uint8_t> icc_profile{};
  std::vector<std::uint8_t> exif{};  ///< From the TIFF header on, without "Exif\0\0".
  std::string xmp{};
  std::vector<std::string> comments{};
  std::vector<ApplicationSegment> other_segments{};

  bool operator==(const Metadata&) const = default;
};

struct ExifSummary {
  /// Exif's tag 0x0112, 1 to 8. It is 1, upright, when the tag is absent or invalid.
  int orientation = 1;
  bool has_location = false;
  /// An embedded JPEG file. It points into the bytes that were summarized.
  std::span<const std::uint8_t> thumbnail{};
};

/// Reads Metadata::exif. Gives nothing when the bytes are not Exif.
[[nodiscard]] JFIF_API std::optional<ExifSummary> summarize_exif(std::span<const std::uint8_t> exif);

/// Keeps only what changes how the picture looks: the profile, the orientation and the density.
[[nodiscard]] JFIF_API Metadata stripped(const Metadata& metadata);

/// The metadata for a picture that has been turned upright and is now `width` by `height`: orientation 1,
/// the new dimensions, the density's axes swapped if need be, and no thumbnail of the unturned picture.
[[nodiscard]] JFIF_API Metadata turned_upright(const Metadata& metadata, std::uint32_t width,
                                               std::uint32_t height);

}  // namespace jfif
