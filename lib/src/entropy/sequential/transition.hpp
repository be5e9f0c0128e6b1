#pragma once

#include "entropy/read/huffman_decoder.hpp"

namespace jfif::entropy {

/// All that a symbol does. The lookup tables hold it in 16 bits, or zero if it does not fit them:
///
///      15             8 7      4 3      0
///     |    advance     |  size  | length |
///
/// The length is lowest because a shift of 16-bit elements takes its count from the low four bits.
struct Transition {
  static constexpr unsigned size_shift = 4;
  static constexpr unsigned advance_shift = 8;
  static constexpr unsigned longest_packed = 15;
  /// From any place, this advance passes the block's end, and by more than a run of zeros can.
  static constexpr unsigned to_block_end = 128;

  static Transition for_code(DecodedSymbol code, bool is_dc) {
    const unsigned size = code.symbol % 16U;
    const unsigned run = code.symbol / 16U;
    if (code.length == 0 || (is_dc && run != 0)) return {};
    // Like libjpeg, take every symbol without a size, other than sixteen zeros, for the end of the block.
    const bool ends_block = !is_dc && size == 0 && code.symbol != sixteen_zeros;
    return {code.length + size, size, ends_block ? to_block_end : run + 1};
  }

  static Transition unpacked(unsigned entry) {
    return {entry & longest_packed, entry >> size_shift & 15, entry >> advance_shift};
  }
  [[nodiscard]] std::uint16_t packed() const {
    return static_cast<std::uint16_t>(
        length <= longest_packed ? length | size << size_shift | advance << advance_shift : 0);
  }

  /// Whether it stands for bits that are no code.
  [[nodiscard]] bool is_missing() const { return length == 0; }
  /// See Scan::largest_size(). The lookup tables hold only what suits 8-bit samples.
  [[nodiscard]] bool is_in_range(bool is_dc, unsigned largest_size = 10) const {
    return size <= largest_size + (is_dc ? 1U : 0U);
  }
  /// Its coefficient, if `bits` start with its code.
  [[nodiscard]] std::int16_t value(std::uint64_t bits) const {
    return static_cast<std::int16_t>(
        extend(std::rotl(bits, static_cast<int>(length)) & ((1U << size) - 1), size));
  }

  unsigned length = 0;   // The bits that it takes: the code and the extra bits.
  unsigned size = 0;     // How many of those are extra bits.
  unsigned advance = 0;  // The coefficients that it covers: its run and itself.
};

/// Whether it is an AC symbol that only progressive scans have.
inline bool is_progressive_only(DecodedSymbol code) {
  return code.symbol % 16 == 0 && code.symbol != end_of_block && code.symbol != sixteen_zeros;
}

}  // namespace jfif::entropy
