#pragma once

#include <nanobind/ndarray.h>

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

/// An array that takes over the values, without a copy.
template <class Value>
[[nodiscard]] nb::object to_numpy(std::vector<Value> values, const std::vector<std::size_t>& shape) {
  auto held = std::make_unique<std::vector<Value>>(std::move(values));
  const nb::capsule owner(held.get(),
                          [](void* items) noexcept { delete static_cast<std::vector<Value>*>(items); });
  return nb::cast(nb::ndarray<nb::numpy, Value>(held.release()->data(), shape.size(), shape.data(), owner));
}

/// One channel gives two dimensions.
[[nodiscard]] nb::object to_numpy(Image16 image);

}  // namespace jfif::python
