#pragma once

#include "values.hpp"

namespace jfif::js {

/// So many rows cross at a time: whole MCUs, which stay in cache between the copy and the codec.
inline constexpr std::uint32_t band_height = 32;

/// { data, width, height, format }, whose data stays in JavaScript until rows of it are asked for.
class Pixels {
 public:
  explicit Pixels(Argument image) {
    ObjectReader take(image);
    take("data", data_);
    take("width", width);
    take("height", height);
    take("format", format);
    const std::size_t size = host::size_of(data_);
    if (size > PTRDIFF_MAX) throw std::bad_alloc();
    if (height == 0 || size % height != 0 ||
        size / height != std::uint64_t{width} * bytes_per_pixel(format)) {
      image.refuse("of at least one pixel, with data of width * height * " +
                   std::to_string(bytes_per_pixel(format)) + " bytes, not " + std::to_string(size));
    }
  }

  /// They last until the next call, which may not ask for more.
  ImageView rows(std::uint32_t top, std::uint32_t count) {
    const std::size_t row_size = width * bytes_per_pixel(format);
    if (copy_.data() == nullptr) copy_ = Copy(count * row_size);
    host::copy_bytes(data_, top * row_size, copy_.data(), count * row_size);
    return {copy_.data(), width, count, static_cast<std::ptrdiff_t>(row_size), format};
  }

  std::uint32_t width = 0;
  std::uint32_t height = 0;
  PixelFormat format = PixelFormat::rgba;

 private:
  Value data_{};
  Copy copy_;
};

}  // namespace jfif::js
