// From a JPEG file to another, through its pixels.
#pragma once

#include <jfif/contents.hpp>
#include <jfif/encode.hpp>

namespace jfif {

struct ReencodeOptions {
  /// `format` is not used. With `strict`, a loss throws ErrorCode::not_lossless. A cancellation or a pool
  /// that only one side has serves both.
  DecodeOptions decoding{};
  /// The metadata and attachments are the input's. `metadata` may only have comments to add, and a density to
  /// set.
  EncodeOptions encoding{};
  /// Reduce the metadata as stripped() does, and drop the attachments.
  bool strip = false;
  /// Make YCbCr of CMYK or YCCK. Otherwise it stays CMYK, unless it is tuned, made gray or given a score to
  /// reach.
  bool convert_cmyk = false;
  /// Takes about the share of the work that is done, from 0 to 1.
  std::function<void(double)> progress{};
  /// These are as in Change.
  bool keep_rights = false;
  bool strip_location = false;
};

struct Reencoded {
  /// Empty if it went to a sink.
  std::vector<std::uint8_t> file{};
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  /// The input's faults, and what the output lacks unasked.
  std::vector<Warning> warnings{};
  /// What else was done, such as dropping previews.
  std::vector<Warning> notes{};
};

/// Decodes a file and encodes it again, a band of rows at a time. Metadata and attachments go through
/// adapt(), and `orient`, which `flip` implies here, heeds Exif data wherever in the file it stands.
[[nodiscard]] JFIF_API Reencoded reencode(std::span<const std::uint8_t> file,
                                          const ReencodeOptions& options = {});

/// Makes a file of each width from one decoding, the narrowest first. It never enlarges: all the widths that
/// reach that of reencode()'s picture give one file of that size. A remark that holds for several files is
/// only in the first.
[[nodiscard]] JFIF_API std::vector<Reencoded> reencode_widths(std::span<const std::uint8_t> file,
                                                              std::span<const std::uint32_t> widths,
                                                              const ReencodeOptions& options = {});

/// A picture that the caller decodes: from a stream, from another format, or with colour management.
struct PictureRows {
  Size size{};
  PixelFormat format = PixelFormat::rgb;
  /// Fills `rows` with the next rows, as Reader::read_rows() does. They lie without gaps.
  std::function<void(const MutableImageView& rows)> read{};
  Contents contents{};
  /// What reading does to the stored picture: `size`, `from`, `turn`, `area`, `resized` and `is_srgb`. See
  /// geometry_of(). With no `size`, that and `from` are the rows' own.
  Change change{};
  /// For the output, in place of the one in `contents`. An empty one is none.
  std::optional<std::vector<std::uint8_t>> profile{};
};

/// The same for those rows. CMYK ones stay CMYK, as in encode(). Of `options.decoding` it uses `strict`,
/// `threads`, the cancellation, the pool, and for gain maps the limits. Only the caller's thread calls
/// `read`, the sink and `progress`.
[[nodiscard]] JFIF_API Reencoded reencode(PictureRows picture, const Sink& sink,
                                          const ReencodeOptions& options = {});

/// Likewise for several widths, or with none for the picture's own. `is_wanted` is asked about each size
/// before any row is read, and those that it declines are left out.
[[nodiscard]] JFIF_API std::vector<Reencoded> reencode_widths(
    PictureRows picture, std::span<const std::uint32_t> widths, const ReencodeOptions& options = {},
    const std::function<bool(Size)>& is_wanted = {});

/// The DecodeOptions::fit that gives those rows with the least work. `fit` is the caller's own, if any.
[[nodiscard]] JFIF_API std::optional<Size> fit_for_widths(std::span<const std::uint32_t> widths,
                                                          std::optional<Size> fit = {});

}  // namespace jfif
