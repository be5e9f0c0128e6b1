// Samples of 8 bits, and deeper ones in 16.
#pragma once

#include <cstring>

#include "util/bytes.hpp"

namespace jfif::extras {

/// A sample of 0 to `maximum`, rounded to one of 0 to `wanted_maximum`.
inline std::uint16_t rescaled(std::uint64_t sample, std::uint64_t maximum, std::uint16_t wanted_maximum) {
  return static_cast<std::uint16_t>((sample * wanted_maximum + maximum / 2) / maximum);
}

inline std::uint8_t to_8_bits(std::uint64_t sample, std::uint64_t maximum) {
  return static_cast<std::uint8_t>(rescaled(sample, maximum, 255));
}

/// In bytes.
inline std::size_t sample_size_for(std::uint16_t maximum) {
  return maximum > 255 ? 2 : 1;
}

/// Fills a row that has one byte for each, or two.
inline void store_samples(std::span<const std::uint16_t> samples, std::span<std::uint8_t> row) {
  if (row.size() == samples.size()) {
    std::ranges::transform(samples, row.begin(),
                           [](std::uint16_t sample) { return static_cast<std::uint8_t>(sample); });
  } else {
    std::memcpy(row.data(), samples.data(), row.size());
  }
}

}  // namespace jfif::extras
