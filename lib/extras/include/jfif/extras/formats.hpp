// Tells picture formats apart by their content.
#pragma once

#include <jfif/extras/input.hpp>

namespace jfif::extras {

/// Those from `jpeg_xl` to `svg` are only recognised. Later releases may add formats.
enum class Format : std::uint8_t {
  jpeg,
  png,
  gif,
  bmp,
  netpbm,
  tga,
  tiff,
  webp,
  heic,
  avif,
  jpeg_xl,
  jpeg_2000,
  pdf,
  svg
};

/// By the first bytes, which stay unread.
[[nodiscard]] JFIF_API std::optional<Format> detect_format(Input& input);

/// "JPEG", "WebP", ...
[[nodiscard]] JFIF_API std::string_view format_name(Format format);

}  // namespace jfif::extras
