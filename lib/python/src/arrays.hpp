// Memory that the caller lends, through the buffer protocol or DLPack. It stays lent, and so cannot be freed
// or resized, while one of these lives. Only making and destroying them needs the GIL.
#pragma once

#include <nanobind/ndarray.h>

#include "pixels.hpp"

namespace jfif::python {

/// The bytes of a bytes-like object, copied only if they have gaps.
class Buffer {
 public:
  [[nodiscard]] static bool is_offered_by(nb::handle object);

  explicit Buffer(nb::handle object);

  [[nodiscard]] std::span<const std::uint8_t> bytes() const { return bytes_; }

 private:
  nb::object view_;
  std::span<const std::uint8_t> bytes_;
};

enum class Access : std::uint8_t { read, write };

/// A NumPy array over the same bytes.
[[nodiscard]] nb::object numpy_view(nb::handle object, const char* name, Access access);

/// An array of bytes with the shape (height, width) or (height, width, channels), and any strides.
class Array {
 public:
  /// Rows as the library needs them: the array's own memory, or a copy if its layout demands one.
  struct Rows {
    std::uint8_t* data;
    Size size;
    std::ptrdiff_t stride;
    Pixels copy{};

    [[nodiscard]] MutableImageView as(PixelFormat format) const {
      return {data, size.width, size.height, stride, format};
    }
  };

  Array(nb::handle object, const char* name, Access access);

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] std::size_t channels() const { return channels_; }
  /// Checks a format against the channels. Without one, they decide: gray, rgb or rgba.
  [[nodiscard]] PixelFormat format(std::optional<PixelFormat> named) const;
  /// Spares a view such as pixels[..., ::-1] its copy: it then stands for the array beneath, whose format
  /// this returns.
  [[nodiscard]] PixelFormat unreverse(PixelFormat format);

  void require_shape(Size size, std::size_t channels) const;
  [[nodiscard]] Error wrong_shape(std::string_view expected) const;
  void require_apart_from(std::span<const std::uint8_t> file) const;

  [[nodiscard]] Rows to_read() const;
  /// Pass them to commit() once they are written.
  [[nodiscard]] Rows to_write() const;
  void commit(const Rows& rows) const;

 private:
  struct Layout {
    std::uint8_t* data;
    std::ptrdiff_t row, pixel, channel;
  };

  [[nodiscard]] bool has_plain_rows() const;
  [[nodiscard]] Layout layout_of(const Rows& rows) const;
  void copy(const Layout& from, const Layout& to) const;

  const char* name_;
  nb::ndarray<nb::ro> array_;
  Size size_;
  std::size_t channels_ = 1;
  Layout layout_{};
};

}  // namespace jfif::python
