#pragma once

#include "entropy/token.hpp"
#include "entropy/transition.hpp"

namespace jfif::entropy {

/// The one or two AC symbols that lie wholly within the coming bits, as finished tokens. The serial reader waits
/// for each lookup, and this saves a third of them.
struct PairTable {
  static constexpr unsigned bits = 11;

  struct Effect {
    std::uint8_t length = 0;
    std::uint8_t advance = 64;  // The end of a block counts as 1, and no symbol at all as 64.
    std::uint8_t token_count = 0;
    bool ends_block = false;
  };

  /// It takes longer than decoding a thumbnail, so it is only for tables that many files have.
  explicit PairTable(const HuffmanDecoder& decoder);

  std::array<Effect, 1 << bits> effects{};
  std::array<std::array<Token, 2>, 1 << bits> tokens{};  // Their offsets count from the coefficient before.
};

}  // namespace jfif::entropy
