#pragma once

#include "entropy/token.hpp"
#include "entropy/transition.hpp"

namespace jfif::entropy {

/// The one or two AC symbols that lie wholly within the coming bits, as finished tokens. The serial reader waits
/// for each lookup, and this saves a third of them.
struct PairTable {
  static constexpr unsigned bits = 11;

  /// Two tokens, whose offsets count from the coefficient before. A lone symbol stands twice. The end of a block
  /// is a zero in the next place, and no symbol at all advances by 64. The offsets' high bytes hold the rest:
  ///
  ///               15         8 7        0             15   10     9        8     7       0
  ///     first    |   length   | advance |     second |  0  | ends block | two | advance |
  struct Entry {
    [[nodiscard]] unsigned length() const { return tokens[0].offset >> 8U; }
    [[nodiscard]] unsigned advance() const { return tokens[1].offset & 0xFFU; }
    [[nodiscard]] unsigned token_count() const { return 1 + (tokens[1].offset >> 8U & 1); }
    [[nodiscard]] bool ends_block() const { return (tokens[1].offset >> 9U) != 0; }

    /// Writes both tokens.
    void write(std::size_t offset_before, Token* to) const {
      constexpr auto each = [](Token token) { return std::bit_cast<std::uint64_t>(std::array{token, token}); };
      const std::uint64_t both = (std::bit_cast<std::uint64_t>(tokens) & each({0xFF, -1})) + offset_before * each({1, 0});
      std::memcpy(to, &both, sizeof both);
    }

    std::array<Token, 2> tokens{{{0, 0}, {64, 0}}};
  };

  /// It takes longer than decoding a thumbnail, so it is only for tables that many files have.
  explicit PairTable(const HuffmanDecoder& decoder);

  std::array<Entry, 1 << bits> entries;
};

}  // namespace jfif::entropy
