#pragma once

#include <jfif/memory.hpp>

#include "interpreter.hpp"

namespace jfif::python {

/// Memory for a picture. A new one is not cleared. It needs no GIL, and becomes a NumPy array without a copy.
class Pixels {
 public:
  Pixels() = default;
  explicit Pixels(Image image);
  /// For rows without padding, whose memory `owner` keeps.
  Pixels(const ImageView& view, const std::shared_ptr<void>& owner);
  Pixels(Size size, std::size_t channels);
  /// Counts the memory against the limits first, and leaves in them what remains.
  Pixels(Size size, std::size_t channels, Limits& limits);

  [[nodiscard]] std::uint8_t* data() const { return memory_.get(); }
  [[nodiscard]] std::ptrdiff_t stride() const { return static_cast<std::ptrdiff_t>(size_.width * channels_); }
  [[nodiscard]] MutableImageView view(PixelFormat format) const {
    return {data(), size_.width, size_.height, stride(), format};
  }

  /// One channel gives two dimensions. Without any, it is None.
  [[nodiscard]] nb::object to_numpy() const;

 private:
  Size size_;
  std::size_t channels_ = 0;
  std::shared_ptr<std::uint8_t[]> memory_;
};

}  // namespace jfif::python
