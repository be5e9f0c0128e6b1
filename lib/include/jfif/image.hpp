#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace jfif {

/// One byte a channel, in the order named. The encoder ignores alpha and the decoder writes 255.
/// `cmyk` is only for decoding a CMYK or YCCK file. It is inverted, as Adobe stores it: 255 is no ink.
enum class PixelFormat : std::uint8_t { gray, rgb, bgr, rgba, bgra, cmyk };

[[nodiscard]] constexpr std::size_t bytes_per_pixel(PixelFormat format) noexcept {
  if (format == PixelFormat::gray) return 1;
  return format == PixelFormat::rgb || format == PixelFormat::bgr ? 3 : 4;
}

struct Size {
  std::uint32_t width = 0;
  std::uint32_t height = 0;

  bool operator==(const Size&) const = default;
};

struct Rectangle {
  std::uint32_t x = 0;
  std::uint32_t y = 0;
  std::uint32_t width = 0;
  std::uint32_t height = 0;

  bool operator==(const Rectangle&) const = default;
};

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
      : width(columns), height(rows), format(layout), pixels(bytes_per_pixel(layout) * columns * rows) {}

  [[nodiscard]] std::ptrdiff_t stride() const noexcept {
    return static_cast<std::ptrdiff_t>(width * bytes_per_pixel(format));
  }
  [[nodiscard]] ImageView view() const noexcept { return {pixels.data(), width, height, stride(), format}; }
  [[nodiscard]] MutableImageView view() noexcept { return {pixels.data(), width, height, stride(), format}; }
};

}  // namespace jfif
