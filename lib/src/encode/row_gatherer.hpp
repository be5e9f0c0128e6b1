#pragma once

#include <functional>

#include "model/pixels.hpp"

namespace jfif::codec {

/// Passes a picture's rows on in multiples of a unit, however they arrive, and copies only what it must.
class RowGatherer {
 public:
  using Take = std::function<void(const ImageView& rows)>;

  /// As a unit: keep all rows for flush().
  static constexpr std::uint32_t all_rows = UINT32_MAX;

  RowGatherer(Size size, PixelFormat format, std::uint32_t unit, Take take);

  void write(const ImageView& rows);
  /// Passes on the last rows, which fill no unit.
  void flush();

 private:
  void hold(const ImageView& rows);

  std::uint32_t unit_;
  std::uint32_t most_held_;
  Take take_;
  Buffer<std::uint8_t> storage_;
  MutableImageView held_;
};

}  // namespace jfif::codec
