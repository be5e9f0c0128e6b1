#pragma once

#include <vector>

#include "util/bytes.hpp"

namespace jfif::extras {

/// Gathers a group of a PNG file's rows, and filters them (PNG 9.2).
class PngFilter {
 public:
  /// None, Sub, Up, Average and Paeth.
  static constexpr std::uint8_t kinds = 5;

  PngFilter(std::size_t width, std::size_t height, std::size_t pixel_size);

  void add(Bytes row);
  [[nodiscard]] bool is_full() const { return count_ == capacity_; }

  /// Rows as the file has them, each with its filter's number. They lie in `storage`, with 64 bytes to spare.
  struct Rows {
    Bytes bytes;
    std::size_t row_size = 0;
  };
  /// A narrow picture that is made of a few tiles of the group.
  [[nodiscard]] Rows sample(std::uint8_t kind, std::vector<std::uint8_t>& storage) const;
  /// The next row then starts another group.
  [[nodiscard]] Rows take(std::uint8_t kind, std::vector<std::uint8_t>& storage);

 private:
  /// Returns where it stopped writing. It may have written a span more.
  std::uint8_t* filter(std::uint8_t kind, std::size_t row, std::size_t start, std::size_t size,
                       std::uint8_t* out) const;

  std::size_t pixel_size_;
  std::size_t row_size_;
  std::size_t stride_;  // Each row comes after zeros, for the pixel to the left of its first.
  std::size_t capacity_;
  std::size_t count_ = 0;
  std::size_t groups_ = 0;
  std::vector<std::uint8_t> rows_;  // From the one above the group on.
};

}  // namespace jfif::extras
