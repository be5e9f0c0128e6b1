// From a JPEG file to another, through its pixels.
#pragma once

#include <jfif/decode.hpp>
#include <jfif/encode.hpp>

namespace jfif {

/// The caller's colour management, as this library has none. Make it from the input's profile.
struct ColourConversion {
  /// Converts some rows of gray, RGB or CMYK pixels. `to` is the same memory, except when CMYK becomes RGB.
  /// Without it the pixels stay, and CMYK becomes RGB by plain multiplication.
  std::function<void(const ImageView& from, const MutableImageView& to)> convert{};
  /// For the output, in place of the input's. An empty one is none.
  std::optional<std::vector<std::uint8_t>> profile{};
  /// As in Change.
  bool is_srgb = false;
};

struct ReencodeOptions {
  /// `format` is not used. With `strict`, a loss throws ErrorCode::not_lossless. The limits bind the encoder
  /// too, and so do the cancellation and the pool unless it has its own.
  DecodeOptions decoding{};
  /// The metadata and attachments are the input's. `metadata` may only have comments to add, and a density to
  /// set.
  EncodeOptions encoding{};
  /// Reduce the metadata as stripped() does, and drop the attachments.
  bool strip = false;
  /// Make YCbCr of CMYK or YCCK. Otherwise it stays CMYK, unless it is tuned, made gray or given a score to
  /// reach.
  bool convert_cmyk = false;
  ColourConversion colour{};
  /// Takes about the share of the work that is done, from 0 to 1.
  std::function<void(double)> progress{};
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
/// adapt(), and `orient` heeds Exif data wherever in the file it stands.
[[nodiscard]] JFIF_API Reencoded reencode(std::span<const std::uint8_t> file,
                                          const ReencodeOptions& options = {});

/// The same for a file that is not in memory. `reader` was opened with `options.decoding`, and has given no
/// rows. The output's start needs what may stand at the input's end, so take `contents` from another Reader's
/// read_contents(), or make do with the header's metadata.
[[nodiscard]] JFIF_API Reencoded reencode(Reader& reader, Contents contents, const Sink& sink,
                                          const ReencodeOptions& options = {});

}  // namespace jfif
