#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace jfif::extras {

using Colour = std::array<std::uint8_t, 3>;

/// A colour for an amount from 0 to 1: from black through purple and orange to pale yellow, always brighter.
inline Colour heat_colour(double amount) {
  constexpr std::array<Colour, 5> stops{
      {{0, 0, 0}, {85, 20, 110}, {190, 55, 80}, {248, 145, 15}, {255, 255, 190}}};
  const double position = std::clamp(amount, 0.0, 1.0) * (stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(position), stops.size() - 2);
  Colour colour{};
  for (std::size_t c = 0; c < 3; ++c) {
    colour[c] = static_cast<std::uint8_t>(stops[below][c] + (position - static_cast<double>(below)) *
                                                                (stops[below + 1][c] - stops[below][c]));
  }
  return colour;
}

}  // namespace jfif::extras
