// What must hold of a damaged file, given the picture that it once had.
#pragma once

#include "support/catch.hpp"
#include "support/files.hpp"

namespace jfif::test {

inline bool has_damage(std::span<const Warning> warnings) {
  return std::ranges::any_of(warnings, &Warning::is_damage);
}

inline bool is_named(std::span<const Warning> warnings, std::uint32_t row) {
  return std::ranges::any_of(warnings, [row](const Warning& warning) {
    return row >= warning.first_lost_row && row - warning.first_lost_row < warning.lost_rows;
  });
}

/// Outside the rows that warnings name, all must be right.
inline void require_rest_is_intact(const Decoded& decoded, const Image& intact) {
  std::uint32_t y = 0;
  while (y < intact.height && (is_named(decoded.warnings, y) ||
                               std::ranges::equal(decoded.image.view().row(y), intact.view().row(y)))) {
    ++y;
  }
  REQUIRE(y == intact.height);
}

}  // namespace jfif::test
