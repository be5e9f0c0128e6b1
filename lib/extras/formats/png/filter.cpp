// The loops have a fixed length and only bytes in them, so that compilers vectorize them for any CPU.
#include "formats/png/filter.hpp"

#include <array>
#include <cstring>
#include <utility>

namespace jfif::extras {
namespace {

using Byte = std::uint8_t;

/// The bytes that are filtered at a time.
constexpr std::size_t span_size = 64;
constexpr std::size_t group_size = 512 << 10;
/// A sample's tiles. They are tall, since most repeats are in the rows above.
constexpr std::size_t tiles = 4;
constexpr std::size_t tile_width = 192;
constexpr std::size_t tile_height = 16;

Byte distance(Byte a, Byte b) {
  return static_cast<Byte>(std::max(a, b) - std::min(a, b));
}

/// Of the three, the nearest to left + up - corner. That lies beyond both left and up, or between them.
Byte paeth(Byte left, Byte up, Byte corner) {
  const Byte from_left = distance(up, corner);
  const Byte from_up = distance(left, corner);
  const Byte from_corner = (left >= corner) == (up >= corner) ? Byte{255} : distance(from_left, from_up);
  const Byte nearer = from_left <= from_up ? left : up;
  return std::min(from_left, from_up) <= from_corner ? nearer : corner;
}

/// Both rows start a pixel to the left.
template <int Kind>
void filter_as(const Byte* row, const Byte* above, std::size_t pixel_size, std::size_t size, Byte* out) {
  for (const Byte* end = row + size; row < end; row += span_size, above += span_size, out += span_size) {
    std::array<Byte, span_size> span;
    for (std::size_t i = 0; i < span_size; ++i) {
      const Byte left = row[i];
      const Byte up = above[i + pixel_size];
      const int prediction = Kind == 0   ? 0
                             : Kind == 1 ? left
                             : Kind == 2 ? up
                             : Kind == 3 ? (left + up) / 2
                                         : paeth(left, up, above[i]);
      span[i] = static_cast<Byte>(row[i + pixel_size] - prediction);
    }
    std::memcpy(out, span.data(), span_size);
  }
}

}  // namespace

PngFilter::PngFilter(std::size_t width, std::size_t height, std::size_t pixel_size)
    : pixel_size_(pixel_size),
      row_size_(width * pixel_size),
      stride_(pixel_size + row_size_),
      capacity_(std::min(std::max(group_size / row_size_, tile_height), height)),
      rows_((1 + capacity_) * stride_ + span_size) {}

void PngFilter::add(Bytes row) {
  std::memcpy(&rows_[++count_ * stride_ + pixel_size_], row.data(), row_size_);
}

Byte* PngFilter::filter(Byte kind, std::size_t row, std::size_t start, std::size_t size, Byte* out) const {
  constexpr std::array filters{filter_as<0>, filter_as<1>, filter_as<2>, filter_as<3>, filter_as<4>};
  const Byte* above = &rows_[row * stride_ + start];
  filters[kind](above + stride_, above, pixel_size_, size, out);
  return out + size;
}

PngFilter::Rows PngFilter::sample(Byte kind, std::vector<Byte>& storage) const {
  const std::size_t share = std::max<std::size_t>(row_size_ / pixel_size_ / tiles, 1) * pixel_size_;
  const std::size_t width = std::min(tile_width, share);
  const std::size_t height = std::min(tile_height, count_);
  const std::size_t top = (count_ - height) / 2;
  // Each group has its tiles elsewhere.
  const std::size_t left = groups_ * (2 * tile_width) % (share - width + pixel_size_);
  storage.resize(height * (1 + row_size_) + span_size);
  Byte* out = storage.data();
  for (std::size_t row = top; row < top + height; ++row) {
    *out++ = kind;
    for (std::size_t start = left; start + width <= row_size_; start += share)
      out = filter(kind, row, start, width, out);
  }
  const Bytes bytes(storage.data(), out);
  return {bytes, bytes.size() / height};
}

PngFilter::Rows PngFilter::take(Byte kind, std::vector<Byte>& storage) {
  storage.resize(count_ * (1 + row_size_) + span_size);
  Byte* out = storage.data();
  for (std::size_t row = 0; row < count_; ++row) {
    *out++ = kind;
    out = filter(kind, row, 0, row_size_, out);
  }
  std::memcpy(rows_.data(), &rows_[std::exchange(count_, 0) * stride_], stride_);
  ++groups_;
  return {Bytes(storage.data(), out), 1 + row_size_};
}

}  // namespace jfif::extras
