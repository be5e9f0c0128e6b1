#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "base/compiler.hpp"

namespace jfif::tune {

/// 8x8 numbers, row by row.
struct Matrix : std::array<float, 64> {};

constexpr Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix product{};
  for (std::size_t row = 0; row < 64; row += 8) {
    // A row at a time, as a sum of b's rows. Compilers keep that in two vectors.
    std::array<float, 8> sums{};
    JFIF_UNROLL(8)
    for (std::size_t i = 0; i < 8; ++i) {
      JFIF_UNROLL(8)
      for (std::size_t column = 0; column < 8; ++column) sums[column] += a[row + i] * b[8 * i + column];
    }
    std::ranges::copy(sums, &product[row]);
  }
  return product;
}

constexpr Matrix transposed(const Matrix& matrix) {
  Matrix result{};
  for (std::size_t i = 0; i < 64; ++i) result[i] = matrix[i % 8 * 8 + i / 8];
  return result;
}

/// The orthonormal DCT: a row for each frequency (T.81 A.3.3).
inline constexpr Matrix dct = [] {
  constexpr std::array<float, 9> half_cosines{
      0.5F, 0.49039264F, 0.46193977F, 0.41573481F, 0.35355339F, 0.27778512F, 0.19134172F, 0.09754516F, 0};
  Matrix result{};
  for (std::size_t i = 0; i < 64; ++i) {
    const std::size_t turn = i < 8 ? 4 : i / 8 * (2 * (i % 8) + 1) % 32;
    const std::size_t angle = turn > 16 ? 32 - turn : turn;
    result[i] = angle > 8 ? -half_cosines[16 - angle] : half_cosines[angle];
  }
  return result;
}();

inline constexpr Matrix inverse_dct = transposed(dct);

}  // namespace jfif::tune
