// What the sequential readers produce.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>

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

  /// That word, on a CPU of either byte order.
  [[nodiscard]] std::uint32_t word() const {
    return std::rotl(std::bit_cast<std::uint32_t>(*this),
                     std::endian::native == std::endian::little ? 0 : 16);
  }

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
/// can be made before anyone knows where in the picture the blocks belong. Where tokens in a row have the
/// same offset, the first holds.
struct TokenList {
  static constexpr std::size_t most_tokens = 65535;

  std::span<Token> tokens;
  std::span<Head> heads;
  std::size_t token_count = 0;
  std::size_t head_count = 0;
};

}  // namespace jfif::entropy
