// What a file holds beside its picture, and what becomes of that when the picture changes.
#pragma once

#include <jfif/decode.hpp>

namespace jfif {

/// Reads any JPEG file, decodable or not, wherever in it the segments stand.
[[nodiscard]] JFIF_API Contents read_contents(std::span<const std::uint8_t> file, const Limits& limits = {});

/// A preview, or other media, inside the metadata.
struct Embedded {
  Attachment::Kind kind = Attachment::Kind::preview;
  std::string name{};  ///< Such as "the Exif thumbnail". It may quote the file.
  std::uint64_t size = 0;
};

/// What metadata says, wherever in it that is stored.
struct Summary {
  int orientation = 1;
  Density density{};
  /// A camera has marked the picture as Adobe RGB, in place of a profile.
  bool is_adobe_rgb = false;
  /// MPF or XMP says that something follows the picture.
  bool lists_attachments = false;
  std::vector<Embedded> embedded{};
  /// The part of the XMP that continues in segments of its own.
  std::string extended_xmp{};
};

[[nodiscard]] JFIF_API Summary summarize(const Metadata& metadata);

/// What has been done to a picture. The steps apply in the order of the members.
struct Change {
  /// The stored picture, before the change.
  Size size{};
  ColourSpace from = ColourSpace::ycbcr;

  ColourSpace to = ColourSpace::ycbcr;
  /// The pixels were turned as a viewer turns those of this Exif orientation, 1 to 8, and are now upright.
  std::optional<int> turn{};
  /// The part of the turned picture that is left.
  std::optional<Rectangle> area{};
  /// The area only lacks a sliver at an edge, so there is nothing to hide.
  bool is_trim = false;
  std::optional<Size> resized{};
  std::optional<Density> density{};
  /// Keep only what stripped() does.
  bool strip = false;
  /// Of the whole file. Attachments go if they would leave the picture too little of it.
  std::optional<std::size_t> target_size{};
  /// The output is not JPEG, so it has no attachments and its XMP is one packet.
  bool leaves_jpeg = false;
  /// For decoding a gain map.
  Limits limits{};
  /// The pixels were converted to sRGB, so the profile goes, and so does a marking as Adobe RGB.
  bool is_srgb = false;
  /// Of the output, if it is known. Not every viewer applies a gain map at every subsampling.
  std::optional<Subsampling> subsampling{};
  /// With `strip`: also keep the creator, the copyright and the credit, in Exif, XMP and IPTC.
  bool keep_rights = false;
  /// Remove only where the picture was taken. What may hide that and cannot be edited, such as a video or a
  /// maker note, is lost.
  bool strip_location = false;
};

/// What decoding with these options does to the picture's geometry. `header` is read with the same options.
[[nodiscard]] inline Change geometry_of(const Header& header, const DecodeOptions& options) {
  Change change{.size = header.stored_size, .turn = options.orientation, .area = header.area};
  if (options.orient && !change.turn) change.turn = header.orientation;
  if (options.flip != Flip::none) {
    // Exif's numbers pair off by a mirroring: 1 with 2 and so on across, and 1 with 4 and so on down.
    change.turn = ((change.turn.value_or(1) - 1) ^ (options.flip == Flip::horizontal ? 1 : 3)) + 1;
  }
  if (const Size size{header.width, header.height}; size != Size{header.area.width, header.area.height}) {
    change.resized = size;
  }
  return change;
}

struct Adapted {
  Contents contents{};
  /// What has gone or no longer works, though the change did not ask for that. Each is_loss.
  std::vector<Warning> losses{};
  /// What else was done, such as dropping previews.
  std::vector<Warning> notes{};
};

/// Makes contents true of the changed picture.
/// - Every copy of the orientation, the dimensions and the density is put right.
/// - A turn erases the previews. A crop keeps only what is known to hold no picture.
/// - Gain maps and depth maps follow the picture, without loss where that can be.
/// - With an attachment goes all that points at it, and the lengths of the others stay right.
/// - A profile for another kind of colour is dropped, and what is too large for JPEG is cut down.
[[nodiscard]] JFIF_API Adapted adapt(Contents contents, const Change& change);

/// Whether the contents hold something that the change's `strip` or `strip_location` would take away.
[[nodiscard]] JFIF_API bool needs_stripping(const Contents& contents, const Change& change);

}  // namespace jfif
