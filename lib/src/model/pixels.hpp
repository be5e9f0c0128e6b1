// Rows of pixels, and where the channels lie in them.
#pragma once

#include <cassert>
#include <jfif/decode.hpp>

#include "base/buffer.hpp"

namespace jfif {

/// Rows `first` up to but excluding `end`.
struct RowRange {
  std::uint32_t first = 0;
  std::uint32_t end = 0;
};

constexpr bool is_blue_first(PixelFormat format) {
  return format == PixelFormat::bgr || format == PixelFormat::bgra || format == PixelFormat::abgr;
}

/// Without alpha.
constexpr std::size_t channels_of(PixelFormat format) {
  return format == PixelFormat::gray ? 1 : format == PixelFormat::cmyk ? 4 : 3;
}

/// How many bytes stand before a pixel's colours.
constexpr std::size_t colour_offset(PixelFormat format) {
  return format == PixelFormat::argb || format == PixelFormat::abgr ? 1 : 0;
}

/// What a file is decoded to when nobody says.
constexpr PixelFormat natural_format(ColourSpace colour_space) {
  return colour_space == ColourSpace::gray ? PixelFormat::gray : PixelFormat::rgb;
}

template <class View>
View rows_of(View view, std::uint32_t first, std::uint32_t count) {
  assert(std::uint64_t{first} + count <= view.height);
  if (count != 0) view.data = view.row(first).data();
  view.height = count;
  return view;
}

/// Working rows of pixels that start out undefined.
class Band {
 public:
  Band(Size size, PixelFormat format, BufferPool& pool)
      : size_(size), format_(format), pixels_(checked_product(row_size(), size.height), pool) {}

  [[nodiscard]] std::uint32_t height() const { return size_.height; }
  [[nodiscard]] MutableImageView top(std::uint32_t count) {
    assert(count <= size_.height);
    return {pixels_.data(), size_.width, count, static_cast<std::ptrdiff_t>(row_size()), format_};
  }

 private:
  [[nodiscard]] std::size_t row_size() const { return size_.width * bytes_per_pixel(format_); }

  Size size_;
  PixelFormat format_;
  Buffer<std::uint8_t> pixels_;
};

/// Room for so many items, in pages that are quick to fault in.
template <class T>
void reserve_large(std::vector<T>& items, std::size_t count) {
  items.reserve(count);
  prefer_huge_pages(std::as_writable_bytes(std::span(items.data(), items.capacity())));
}

inline Image16 make_image16(Size size, std::uint32_t channels = 1, std::uint16_t value = 0) {
  Image16 image{size.width, size.height, channels};
  const std::size_t count = checked_product(image.row_size(), size.height);
  reserve_large(image.samples, count);
  image.samples.resize(count, value);
  return image;
}

inline void copy_rows(const ImageView& from, const MutableImageView& to) {
  assert(from.width == to.width && from.height == to.height && from.format == to.format);
  for (std::uint32_t y = 0; y < from.height; ++y) {
    std::memcpy(to.row(y).data(), from.row(y).data(), from.row(y).size());
  }
}

}  // namespace jfif
