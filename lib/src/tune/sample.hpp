#pragma once

#include <algorithm>

#include "model/frame.hpp"

namespace jfif::tune {

/// So many MCU rows, evenly spread, or all rows.
inline std::vector<std::size_t> spread_rows(const Frame& frame, std::uint64_t count) {
  std::vector<std::size_t> rows(static_cast<std::size_t>(std::min<std::uint64_t>(count, frame.mcus_down)));
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = (2 * i + 1) * frame.mcus_down / (2 * rows.size());
  return rows;
}

/// Rows that stand for the whole picture: they hold about this many pixels, and come from at least 8 places.
inline std::vector<std::size_t> sample_rows(const Frame& frame, std::uint64_t pixels) {
  return spread_rows(frame,
                     std::max<std::uint64_t>(pixels / (std::uint64_t{frame.width} * frame.mcu_height()), 8));
}

}  // namespace jfif::tune
