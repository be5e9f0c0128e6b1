// Checks on what callers pass in.
#pragma once

#include <jfif/error.hpp>
#include <jfif/image.hpp>

namespace jfif::codec {

inline void require(bool holds, const char* message) {
  if (!holds) throw Error(ErrorCode::invalid_argument, message);
}

inline void require_valid(PixelFormat format) {
  require(format <= PixelFormat::cmyk, "the pixel format is unknown");
}

inline void require_valid(const ImageView& view) {
  require_valid(view.format);
  require(view.data != nullptr || view.height == 0, "the view has no pixels");
  const auto row_size = static_cast<std::ptrdiff_t>(view.width * bytes_per_pixel(view.format));
  require(view.height <= 1 || view.stride >= row_size || view.stride <= -row_size,
          "the stride is shorter than a row");
}

}  // namespace jfif::codec
