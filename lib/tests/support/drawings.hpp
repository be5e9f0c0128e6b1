// Kinds of file that the library reads and does not write, made from known coefficients by code of their own.
#pragma once

#include "support/pictures.hpp"

namespace jfif::test {

/// T.81 A.3.3. Both count row by row.
double dct_basis(std::size_t frequencies, std::size_t position);

/// A picture of random blocks.
class Drawing {
 public:
  struct Factors {
    std::uint32_t across = 1;
    std::uint32_t down = 1;
  };

  /// With `adobe_transform`, the file has an Adobe header that says so: 0 for RGB or CMYK, 2 for YCCK.
  Drawing(Size size, std::vector<Factors> factors, std::optional<std::uint8_t> adobe_transform = {});

  [[nodiscard]] File sequential() const;
  [[nodiscard]] File scan_for_each_component() const;
  /// In bands, and in three passes of successive approximation.
  [[nodiscard]] File progressive() const;

  /// A component's samples by the formula, as a gray picture.
  [[nodiscard]] Image plane(std::size_t component) const;

 private:
  using Coefficients = std::array<int, 64>;  // In zigzag order.

  /// The coefficients `first` to `last`, and of them the bits from `low` up to `high`, or all if that is 0.
  struct Pass {
    unsigned first = 0;
    unsigned last = 63;
    unsigned high = 0;
    unsigned low = 0;
  };

  [[nodiscard]] Size size_of(std::size_t component) const;
  [[nodiscard]] const Coefficients& block(std::size_t component, std::uint32_t x, std::uint32_t y) const;
  [[nodiscard]] File start(std::uint8_t frame_marker) const;
  /// Of one component, or of all.
  [[nodiscard]] File scan(std::optional<std::size_t> only, Pass pass) const;

  Size size_;
  std::vector<Factors> factors_;
  std::optional<std::uint8_t> adobe_transform_;
  Factors most_;
  Size mcus_;
  std::vector<std::vector<Coefficients>> blocks_;
};

}  // namespace jfif::test
