#pragma once

#include <array>
#include <cstdint>
#include <jfif/encode.hpp>

#include "base/compiler.hpp"

namespace jfif {

/// The 64 DCT coefficients of 8x8 samples, in zigzag order (T.81 A.3.6). DC is absolute, not a difference.
struct alignas(64) Block : std::array<std::int16_t, 64> {};

/// Quantizer steps in zigzag order, as they line up with a Block.
using ZigzagSteps = std::array<std::uint16_t, 64>;

/// For each coefficient of a progressive component, how many low bits are still to come, or `not_begun`.
using PendingBits = std::array<std::int8_t, 64>;
inline constexpr std::int8_t not_begun = -1;
inline constexpr PendingBits nothing_begun = [] {
  PendingBits bits{};
  bits.fill(not_begun);
  return bits;
}();

/// For each place in zigzag order, 8 * row + column (T.81 figure A.6).
inline constexpr std::array<std::uint8_t, 64> natural_index = [] {
  std::array<std::uint8_t, 64> order{};
  std::size_t next = 0;
  for (int diagonal = 0; diagonal < 15; ++diagonal) {
    for (int along = 0; along <= diagonal; ++along) {
      const int row = diagonal % 2 == 1 ? along : diagonal - along;
      const int column = diagonal - row;
      if (row < 8 && column < 8) order[next++] = static_cast<std::uint8_t>(8 * row + column);
    }
  }
  return order;
}();

/// The inverse of natural_index.
inline constexpr std::array<std::uint8_t, 64> zigzag_index = [] {
  std::array<std::uint8_t, 64> order{};
  for (std::uint8_t k = 0; k < 64; ++k) order[natural_index[k]] = k;
  return order;
}();

/// For each place in zigzag order, the place with its frequencies swapped.
inline constexpr std::array<std::uint8_t, 64> transposed_index = [] {
  std::array<std::uint8_t, 64> order{};
  for (std::size_t k = 0; k < 64; ++k) {
    order[k] = zigzag_index[natural_index[k] % 8U * 8U + natural_index[k] / 8U];
  }
  return order;
}();

/// The largest magnitude that an AC coefficient of 8-bit samples has a code for. DC goes one lower.
inline constexpr std::int16_t max_coefficient = 1023;

constexpr bool is_valid_dc(int value, int largest = max_coefficient) {
  return value >= -largest - 1 && value <= largest;
}

constexpr ZigzagSteps to_zigzag(const QuantizationSteps& steps) {
  ZigzagSteps result{};
  JFIF_UNROLL(64)
  for (std::size_t k = 0; k < 64; ++k) result[k] = steps[natural_index[k]];
  return result;
}

constexpr QuantizationSteps from_zigzag(const ZigzagSteps& steps) {
  QuantizationSteps result{};
  for (std::size_t k = 0; k < 64; ++k) result[natural_index[k]] = steps[k];
  return result;
}

}  // namespace jfif
