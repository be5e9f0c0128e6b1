// What the sequential readers produce. docs/performance.md explains lanes with a diagram.
#pragma once

#include "entropy/transition_tables.hpp"

namespace jfif::entropy {

/// A coefficient and where it goes. The vector kernel writes it as one little-endian word:
///
///      31           16 15        6 5            0
///     |     value     |   block   |     place    |
///                      `-------- offset --------'
struct Token {
  /// Blocks are numbered modulo this.
  static constexpr std::size_t period = 1024;
  static constexpr std::uint32_t block_mask = (period - 1) * 64;

  std::uint16_t offset;
  std::int16_t value;
};

/// The start of a block. It too is written as one word, with `dc` above.
struct Head {
  std::uint16_t first_token;
  std::int16_t dc;  // A difference, until the block is accepted.
};

static_assert(sizeof(Token) == 4 && sizeof(Head) == 4 && Token::block_mask <= UINT16_MAX);

/// Blocks as a list of their non-zero coefficients. Its size follows the bytes read and not the area, so it
/// can be made before anyone knows where in the picture the blocks belong.
struct TokenList {
  static constexpr std::size_t most_tokens = 65535;

  std::span<Token> tokens;
  std::span<Head> heads;
  std::size_t token_count = 0;
  std::size_t head_count = 0;
};

/// A stretch of a scan's bytes, decoded on the guess that an MCU starts at its first bit.
struct Lane {
  /// A token that is not ordinary data. No accepted run of blocks includes one.
  struct Stop {
    std::uint32_t token;
    std::uint32_t bit;
    bool is_marker;  // Padding and a marker where an MCU could start, as opposed to a bad code.
  };

  std::uint32_t bit = 0;  // How far it has come.
  std::uint32_t end_bit = 0;
  std::uint32_t state = 0;
  TokenList list;
  std::span<std::uint32_t> head_bits;  // Where each block starts.
  std::vector<Stop> stops;
};

/// One lane waits on its own table lookups most of the time. This many fill the wait.
inline constexpr std::size_t lanes_at_once = 4;

/// Lanes check their bounds only after this many symbols.
inline constexpr std::size_t symbols_in_batch = 96;

}  // namespace jfif::entropy
