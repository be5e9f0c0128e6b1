// One block of deflate (RFC 1951), with Huffman codes of its own.
#pragma once

#include <array>
#include <vector>

#include "util/bytes.hpp"

namespace jfif::extras {

/// Collects literals and matches. Each takes the form of three symbols, so that coding them has no branch.
class DeflateBlock {
 public:
  static constexpr std::size_t longest_match = 258;
  static constexpr std::size_t farthest_match = 32768;

  struct Token {
    std::array<std::uint16_t, 3> symbols;
    std::uint16_t distance_bits;
  };

  static Token literal(std::uint8_t byte) { return {{byte, nothing, nothing}, 0}; }
  static Token literals(std::uint8_t first, std::uint8_t second, std::uint8_t third) {
    return {{first, second, third}, 0};
  }
  // RFC 1951 3.2.5
  static Token match(std::size_t length, std::uint32_t distance) {
    const std::uint32_t back = distance - 1;
    const auto extra = static_cast<unsigned>(std::bit_width(back | 2)) - 2;
    return {{static_cast<std::uint16_t>(lengths_at + length), nothing,
             static_cast<std::uint16_t>(distances_at + 2 * extra + (back >> extra))},
            static_cast<std::uint16_t>(back & ((1U << extra) - 1))};
  }

  /// Counts the tokens' symbols. They must outlive the block.
  explicit DeflateBlock(std::span<const Token> tokens);

  /// About what the tokens take, without making their codes.
  [[nodiscard]] std::size_t estimated_bits() const;
  /// Appends the block, and then an empty one that ends on a byte.
  void write(bool is_last, std::vector<std::uint8_t>& out) const;

 private:
  // The symbols: a byte, no symbol, each length, and each code for distances.
  static constexpr std::uint16_t nothing = 256;
  static constexpr std::size_t lengths_at = nothing;
  static constexpr std::size_t distances_at = lengths_at + longest_match + 1;
  static constexpr std::size_t distance_codes = 30;
  static constexpr std::size_t symbol_count = distances_at + distance_codes;

  std::span<const Token> tokens_;
  std::array<std::uint32_t, 286> letter_counts_{};  // Literals, the end, and codes for lengths.
  std::array<std::uint32_t, distance_codes> distance_counts_{};
};

}  // namespace jfif::extras
