#pragma once

#include "formats/png/deflate_block.hpp"

namespace jfif::extras {

/// Finds the repeats in a PNG file's filtered rows, for deflate. It steps by whole pixels, which takes a
/// third of the steps, and finds the single pixels that libraries built for speed pass over.
class PixelMatcher {
 public:
  /// Each row has a byte for its filter and then pixels. It reads eight bytes past the last. The tokens last
  /// until the next call.
  std::span<const DeflateBlock::Token> match(Bytes rows, std::size_t row_size, std::size_t pixel_size);

 private:
  template <std::size_t PixelSize>
  DeflateBlock::Token* match_rows(Bytes rows, std::size_t row_size);

  std::vector<DeflateBlock::Token> tokens_;
  // By a hash of three bytes, and of six: the low bits of where they last stood.
  std::array<std::uint16_t, 1 << 13> last_of_three_{};
  std::array<std::uint16_t, 1 << 14> last_of_six_{};
};

}  // namespace jfif::extras
