// What symbols cost, in bits.
#pragma once

#include <bit>
#include <cstdlib>

#include "entropy/huffman_code.hpp"

namespace jfif::tune {

inline unsigned size_of(int value) {
  return static_cast<unsigned>(std::bit_width(static_cast<unsigned>(std::abs(value))));
}

/// What a pass has chosen, for the next one to learn from. Integers, so that no sum depends on the threads.
struct Tally {
  void add(const Tally& other);

  entropy::SymbolCounts dc_counts{};
  entropy::SymbolCounts ac_counts{};
};

/// For one pair of Huffman tables, extra bits included.
struct Rates {
  /// A guess, for before there are any counts.
  Rates();
  explicit Rates(const Tally& tally);

  std::array<float, 16> dc{};
  std::array<std::array<float, 64>, 11> ac{};  // By size, then by run.
  float end_of_block = 0;
};

}  // namespace jfif::tune
