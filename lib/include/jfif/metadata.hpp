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

/// An APPn segment that has no member of its own: IPTC, extended XMP, a second Exif, ...
struct ApplicationSegment {
  std::uint8_t number = 0;              ///< The n of APPn, 0 to 15.
  std::vector<std::uint8_t> payload{};  ///< At most 65,533 bytes.

  bool operator==(const ApplicationSegment&) const = default;
};

/// What a file holds beside the picture. An empty member is absent.
struct Metadata {
  /// What fits a JPEG file. The encoder refuses more, except that it continues XMP as extended XMP.
  static constexpr std::size_t max_icc_profile_size = std::size_t{255} * 65519;
  static constexpr std::size_t max_exif_size = 65527;
  static constexpr std::size_t max_xmp_size = 65504;
  static constexpr std::size_t max_comment_size = 65533;

  /// From the JFIF header, or else from Exif, Photoshop's resources or XMP.
  Density density{};
  std::vector<std::uint8_t> icc_profile{};
  std::vector<std::uint8_t> exif{};  ///< From the TIFF header on, without "Exif\0\0".
  std::string xmp{};
  std::vector<std::string> comments{};
  std::vector<ApplicationSegment> other_segments{};
  /// The JFIF header's own: a byte each for its width and height, and then RGB pixels.
  std::vector<std::uint8_t> jfif_thumbnail{};

  bool operator==(const Metadata&) const = default;
};

/// Something that follows the picture in its file.
struct Attachment {
  /// Later releases may add kinds.
  enum class Kind : std::uint8_t {
    data,     ///< Of no known kind.
    padding,  ///< Only zeros, FFs or white space.
    video,    ///< As in a motion photo.
    sound,
    picture,    ///< One of its own, such as the other half of a stereo pair.
    preview,    ///< A smaller copy of the picture.
    gain_map,   ///< Lies over the picture and makes it HDR: Ultra HDR, ISO 21496-1 or Apple's.
    depth_map,  ///< Lies over the picture too: depth, or a matte.
  };

  Kind kind = Kind::data;
  std::vector<std::uint8_t> bytes{};
  /// Its number in the multi-picture (MPF) index, in which the main picture is 1. 0 is not listed.
  std::uint32_t index_number = 0;
  /// Where it stood in the file that it was read from. Writing ignores it.
  std::uint64_t offset = 0;

  bool operator==(const Attachment&) const = default;
};

/// All that a file holds beside its picture.
struct Contents {
  /// With the segments that could not be understood, as they were, among `other_segments`.
  Metadata metadata{};
  /// Together they are every byte after the picture, in order.
  std::vector<Attachment> attachments{};
  /// There were bytes after the picture that a Reader could not hold or go back to.
  bool lacks_attachments = false;
  /// Where Metadata::exif stood in the file. Maker notes count from there.
  std::uint64_t exif_offset = 0;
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

/// Keeps only what changes how the picture looks: the profile or a camera's marking of its colour
/// space, the orientation and the density.
[[nodiscard]] JFIF_API Metadata stripped(const Metadata& metadata);

/// The metadata for a picture that has been turned upright and is now `width` by `height`: orientation 1,
/// the new dimensions, the density's axes swapped if need be, and no preview of the unturned picture.
/// adapt() does this and more.
[[nodiscard]] JFIF_API Metadata turned_upright(const Metadata& metadata, std::uint32_t width,
                                               std::uint32_t height);

}  // namespace jfif
