// Reads a picture in any format.
#pragma once

#include <array>
#include <jfif/contents.hpp>
#include <jfif/extras/input.hpp>
#include <jfif/extras/remarks.hpp>
#include <jfif/reencode.hpp>

namespace jfif::extras {

/// What the caller will do with a JPEG file's attachments: nothing, say which are dropped, or write them. To
/// be kept, they may need the whole file in memory.
enum class AttachmentUse : std::uint8_t { none, naming, keeping };

struct ReadOptions {
  /// `format` may ask for gray or RGB. Formats other than JPEG refuse to change theirs, and refuse `size`,
  /// `scale`, `orientation`, `filter` and `flip`. Resizing for `fit` and `fill` is then left to the encoder.
  /// Several threads are one pool, which Picture::encode() shares unless it is given another.
  DecodeOptions decoding{};
  /// The RGB colour that shows through transparency.
  std::array<std::uint8_t, 3> background{255, 255, 255};
  /// Give RGB for a gray JPEG that has an RGB profile, since PNG allows no such pair.
  bool follows_profile = false;
  AttachmentUse attachment_use = AttachmentUse::none;
  /// Convert the pixels through the profile, or whatever stands for one. HDR is then refused.
  bool to_srgb = false;
};

class PictureReader;

/// A picture in any format that is read, as 8-bit gray or RGB with transparency blended away. A file that
/// cannot be read throws std::runtime_error with the cause. That is a jfif::Error for JPEG and for the
/// limits.
class Picture {
 public:
  /// The input must outlive it.
  JFIF_API explicit Picture(Input& input, const ReadOptions& options = {});
  JFIF_API Picture(Picture&&) noexcept;
  JFIF_API Picture& operator=(Picture&&) noexcept;
  JFIF_API ~Picture();

  [[nodiscard]] JFIF_API std::uint32_t width() const;
  [[nodiscard]] JFIF_API std::uint32_t height() const;
  [[nodiscard]] JFIF_API PixelFormat format() const;
  /// The Exif orientation that reading undoes.
  [[nodiscard]] JFIF_API int orientation() const;
  /// The bits of read16()'s samples, after take_contents(): a JPEG file's own, unless they go through a
  /// profile. Else 8.
  [[nodiscard]] JFIF_API int precision() const;
  /// If not, it is a JPEG file of 2 or more than 4 components, and only read16() and read_planes() read it.
  [[nodiscard]] JFIF_API bool has_known_colours() const;

  /// Gives up the metadata and attachments, as adapt() makes them for an output, with a profile that suits
  /// it. It fills in what `change` says of the input and of what reading does to it. Throws for HDR.
  [[nodiscard]] JFIF_API Adapted take_contents(Change change = {});

  // The pixels can be read once, by any of these.
  /// Calls take(rows) with band after band from the top. With `threads`, another thread may do that.
  JFIF_API void read_bands(const std::function<void(const ImageView&)>& take);
  [[nodiscard]] JFIF_API Image read_all();
  [[nodiscard]] JFIF_API Image16 read16();
  /// Only for JPEG: see decode_planes(). No colours are converted.
  [[nodiscard]] JFIF_API DecodedPlanes read_planes();
  /// Writes a JPEG file with the contents, as reencode() does, and gives its sides. The ReadOptions take the
  /// place of `decoding`, and CMYK is always converted.
  JFIF_API Size encode(const Sink& sink, const ReencodeOptions& options = {});
  /// Likewise, as reencode_widths() does. Open the picture with fit_for_widths(). What there is to say is in
  /// remarks().
  [[nodiscard]] JFIF_API std::vector<Reencoded> encode_widths(
      std::span<const std::uint32_t> widths, const ReencodeOptions& options = {},
      const std::function<bool(Size)>& is_wanted = {});

  /// Complete once the pixels have been read.
  [[nodiscard]] JFIF_API const Remarks& remarks() const;

 private:
  std::unique_ptr<PictureReader> reader_;
};

}  // namespace jfif::extras
