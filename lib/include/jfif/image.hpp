#pragma once

#include <jfif/export.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <new>
#include <span>
#include <vector>

namespace jfif {

/// One byte a channel, in the order named. The encoder ignores alpha and the decoder writes 255, so it
/// serves as padding too. `cmyk` is inverted, as Adobe stores it: 255 is no ink. Only a CMYK or YCCK file
/// decodes to it.
enum class PixelFormat : std::uint8_t { gray, rgb, bgr, rgba, bgra, cmyk, argb, abgr };

[[nodiscard]] constexpr std::size_t bytes_per_pixel(PixelFormat format) noexcept {
  if (format == PixelFormat::gray) return 1;
  return format == PixelFormat::rgb || format == PixelFormat::bgr ? 3 : 4;
}

struct Size {
  std::uint32_t width = 0;
  std::uint32_t height = 0;

  bool operator==(const Size&) const = default;
};

/// The largest size of the picture's proportions that fits the box, but no larger than the picture.
[[nodiscard]] constexpr Size fitted(Size picture, Size box) noexcept {
  if (picture.width <= box.width && picture.height <= box.height) return picture;
  if (picture.width == 0 || picture.height == 0 || box.width == 0 || box.height == 0) return {};
  const auto scaled = [](std::uint64_t side, std::uint64_t to, std::uint64_t from) {
    return static_cast<std::uint32_t>(std::max<std::uint64_t>((side * to + from / 2) / from, 1));
  };
  const bool width_binds =
      std::uint64_t{box.width} * picture.height <= std::uint64_t{box.height} * picture.width;
  return width_binds ? Size{box.width, scaled(picture.height, box.width, picture.width)}
                     : Size{scaled(picture.width, box.height, picture.height), box.height};
}

struct Rectangle {
  std::uint32_t x = 0;
  std::uint32_t y = 0;
  std::uint32_t width = 0;
  std::uint32_t height = 0;

  bool operator==(const Rectangle&) const = default;
};

/// The largest part from the picture's centre that has the box's proportions.
[[nodiscard]] constexpr Rectangle filling(Size picture, Size box) noexcept {
  if (picture.width == 0 || picture.height == 0 || box.width == 0 || box.height == 0) return {};
  // Enlarged until it covers the picture, the box can be fitted into it.
  const std::uint32_t factor = UINT32_MAX / std::max(box.width, box.height);
  const auto [width, height] = fitted({box.width * factor, box.height * factor}, picture);
  return {(picture.width - width) / 2, (picture.height - height) / 2, width, height};
}

/// `horizontal` swaps left and right.
enum class Flip : std::uint8_t { none, horizontal, vertical };

/// Pixels that the caller owns. `data` is the top row, and `stride` the bytes from one row to the next:
/// negative for a bottom-up picture. Bytes between rows are never touched.
struct ImageView {
  const std::uint8_t* data = nullptr;
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::ptrdiff_t stride = 0;
  PixelFormat format = PixelFormat::rgb;

  [[nodiscard]] std::span<const std::uint8_t> row(std::uint32_t y) const noexcept {
    return {data + static_cast<std::ptrdiff_t>(y) * stride, width * bytes_per_pixel(format)};
  }
};

/// An ImageView that may be written to.
struct MutableImageView {
  std::uint8_t* data = nullptr;
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::ptrdiff_t stride = 0;
  PixelFormat format = PixelFormat::rgb;

  [[nodiscard]] std::span<std::uint8_t> row(std::uint32_t y) const noexcept {
    return {data + static_cast<std::ptrdiff_t>(y) * stride, width * bytes_per_pixel(format)};
  }
  operator ImageView() const noexcept { return {data, width, height, stride, format}; }
};

/// A picture that owns its pixels: rows from the top, with no padding.
struct Image {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  PixelFormat format = PixelFormat::rgb;
  std::vector<std::uint8_t> pixels{};

  Image() = default;
  Image(std::uint32_t columns, std::uint32_t rows, PixelFormat layout)
      : width(columns), height(rows), format(layout) {
    const std::uint64_t count = std::uint64_t{columns} * rows;
    if (count > pixels.max_size() / bytes_per_pixel(layout)) throw std::bad_array_new_length();
    pixels.resize(static_cast<std::size_t>(count) * bytes_per_pixel(layout));
  }

  [[nodiscard]] std::ptrdiff_t stride() const noexcept {
    return static_cast<std::ptrdiff_t>(width * bytes_per_pixel(format));
  }
  [[nodiscard]] ImageView view() const noexcept { return {pixels.data(), width, height, stride(), format}; }
  [[nodiscard]] MutableImageView view() noexcept { return {pixels.data(), width, height, stride(), format}; }
};

/// A picture of up to 16 bits a sample: rows from the top with no padding, and a pixel's channels together.
struct Image16 {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint32_t channels = 1;
  std::vector<std::uint16_t> samples{};

  [[nodiscard]] std::size_t row_size() const noexcept { return std::size_t{width} * channels; }
  [[nodiscard]] std::span<const std::uint16_t> row(std::uint32_t y) const noexcept {
    return std::span(samples).subspan(y * row_size(), row_size());
  }
  [[nodiscard]] std::span<std::uint16_t> row(std::uint32_t y) noexcept {
    return std::span(samples).subspan(y * row_size(), row_size());
  }
  bool operator==(const Image16&) const = default;
};

/// The picture as a viewer shows one of this Exif orientation, 1 to 8.
[[nodiscard]] JFIF_API Image oriented(const ImageView& picture, int orientation);

}  // namespace jfif
