#pragma once

#include "entropy/sequential/token.hpp"
#include "entropy/sequential/transition.hpp"

namespace jfif::entropy {

/// What lies wholly within the coming bits: up to two AC symbols, as finished tokens, and the end of a block.
/// The serial reader waits for each lookup, and this saves a third of them.
struct PairTable {
  static constexpr unsigned bits = 11;

  /// It takes longer than decoding a thumbnail, so it is only for tables that much is read with.
  explicit PairTable(const HuffmanDecoder& table);

  /// Writes two tokens, of which token_counts[index] are real.
  void write(std::size_t index, std::size_t offset_before, Token* to) const {
    const std::uint64_t both = std::bit_cast<std::uint64_t>(tokens[index]) + offset_before * both_offsets;
    std::memcpy(to, &both, sizeof both);
  }

  // What the next lookup waits for is kept apart, where it stays in the first-level cache.
  template <class Item>
  using ForEachIndex = std::array<Item, 1 << bits>;
  ForEachIndex<std::uint8_t> lengths{};
  ForEachIndex<std::uint8_t> advances{};  // 64 if there is no symbol.
  ForEachIndex<std::uint8_t> token_counts{};
  ForEachIndex<bool> ends_block{};
  ForEachIndex<std::array<Token, 2>> tokens{};  // Their offsets count from the coefficient before.
};

}  // namespace jfif::entropy
