// What the sequential readers produce.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>

namespace jfif::entropy {

/// A coefficient and where it goes. Lanes write it as one little-endian word:
///
///      31       22 21         16 15           0
///     |   block   |    place    |     value    |
///      `-------- offset -------'
struct Token {
  /// Blocks are numbered modulo this.
  static constexpr std::size_t period = 1024;

  /// That word, on a CPU of either byte order.
  [[nodiscard]] std::uint32_t word() const {
    return std::rotl(std::bit_cast<std::uint32_t>(*this),
                     std::endian::native == std::endian::little ? 0 : 16);
  }

  std::int16_t value;
  std::uint16_t offset;
};

/// Times an offset, it is what adds that to two tokens in one word.
inline constexpr auto both_offsets = std::bit_cast<std::uint64_t>(std::array<Token, 2>{{{0, 1}, {0, 1}}});

/// The start of a block. It too is written as one word, with `dc` below.
struct Head {
  std::int16_t dc;  // A difference, until the block is accepted.
  std::uint16_t first_token;
};

/// Where a scalar lane is, or how far a lookup moves it. It adds these as one word.
struct Position {
  [[nodiscard]] std::uint16_t token() const { return token_bytes / sizeof(Token); }

  std::uint32_t offset;  // 64 * block + the place of the next coefficient.
  std::uint16_t bit;
  std::uint16_t token_bytes;
};

static_assert(sizeof(Token) == 4 && sizeof(Head) == 4 && sizeof(Position) == 8);

/// Blocks as a list of their non-zero coefficients. Its size follows the bytes read and not the area, so it
/// can be made before anyone knows where in the picture the blocks belong. Where tokens in a row have the
/// same offset, the first holds. Within a block they need not be in order.
struct TokenList {
  static constexpr std::size_t most_tokens = 65535;

  std::span<Token> tokens;
  std::span<Head> heads;
  std::size_t token_count = 0;
  std::size_t head_count = 0;
};

}  // namespace jfif::entropy
