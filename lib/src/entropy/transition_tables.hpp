// A sequential scan as a state machine, so that decoding a symbol needs no branch.
#pragma once

#include "entropy/huffman_decoder.hpp"
#include "model/scan.hpp"
#include "simd/isa.hpp"

namespace jfif::entropy {

/// All that a symbol does, in 16 bits:
///
///      15        10 9      6 5         0
///     |  advance   |  size  |  length   |
///
/// The length is lowest because a shift instruction takes its count from the low six bits. The advance is
/// highest so that adding a transition to a state that is shifted as far moves the state on.
struct Transition {
  static constexpr unsigned size_shift = 6;
  static constexpr unsigned advance_shift = 10;
  static constexpr unsigned length_mask = (1U << size_shift) - 1;
  static constexpr unsigned size_mask = (1U << (advance_shift - size_shift)) - 1;
  /// From any AC place, this advance passes the block's end.
  static constexpr unsigned to_block_end = 63;

  static constexpr Transition of(unsigned length, unsigned size, unsigned advance) {
    assert(length <= length_mask && size <= size_mask && advance <= to_block_end);
    return {static_cast<std::uint16_t>(length | size << size_shift | advance << advance_shift)};
  }

  /// Stands for a code that a table lacks. Its length empties any bit buffer.
  static constexpr Transition missing() { return of(length_mask, 0, 0); }
  static Transition for_code(DecodedSymbol code, bool is_ac) {
    const unsigned size = code.symbol % 16U;
    const unsigned run = code.symbol / 16U;
    if (code.length == 0 || (!is_ac && run != 0)) return missing();
    // Like libjpeg, take every symbol without a size, other than sixteen zeros, for the end of the block.
    const bool ends_block = is_ac && size == 0 && code.symbol != sixteen_zeros;
    return of(code.length + size, size, ends_block ? to_block_end : run + 1);
  }

  [[nodiscard]] bool is_missing() const { return packed == missing().packed; }

  /// The bits that it takes: the code and the extra bits.
  [[nodiscard]] unsigned length() const { return packed & length_mask; }
  /// How many of those are extra bits.
  [[nodiscard]] unsigned size() const { return packed >> size_shift & size_mask; }
  /// The coefficients that it covers: its run and itself.
  [[nodiscard]] unsigned advance() const { return packed >> advance_shift; }

  std::uint16_t packed;
};

/// A state says which block is being read and how many of its coefficients are done. After a transition
/// those may be 64 or more, which stands for the start of the next block.
///
///      10             7 6              0
///     | block in cycle |      done      |
struct TransitionTables {
  static constexpr unsigned lookup_bits = 11;
  static constexpr std::size_t table_size = std::size_t{1} << lookup_bits;
  static constexpr std::size_t states_per_block = 128;

  TransitionTables();
  TransitionTables(const TransitionTables&) = delete;
  TransitionTables& operator=(const TransitionTables&) = delete;
  ~TransitionTables() = default;

  /// Builds the tables, unless they already are this scan's, as they are for most files from one source.
  void set_up(const Scan& scan, Isa isa);

  /// The transition for a code of any length. It is missing if `bits` start with none.
  [[nodiscard]] Transition slow_lookup(const Transition* table, std::uint64_t bits) const {
    const Decoder& decoder = decoder_of(table);
    return Transition::for_code(decoder.huffman.decode(bits), decoder.is_ac);
  }
  /// Whether a coefficient of this transition's size can come from 8-bit samples (T.81 F.1.2). The lookup
  /// tables hold no other transitions.
  [[nodiscard]] bool is_in_range(const Transition* table, Transition transition) const {
    return transition.size() <= largest_size(decoder_of(table).is_ac);
  }
  /// Whether `bits` start with an AC symbol that only progressive scans have. Nor do the lookup tables hold
  /// those.
  [[nodiscard]] bool is_undefined(const Transition* table, std::uint64_t bits) const;

  /// Reads past one cycle of blocks, and returns whether their codes were valid.
  [[nodiscard]] bool skip_cycle(BitReader& reader) const;

  /// After how many blocks the tables repeat. It is less than an MCU when components share tables.
  std::size_t cycle = 0;
  /// For each state, the lookup table for the next symbol.
  std::array<const Transition*, max_blocks_in_mcu * states_per_block> table_at;
  /// Each state with a finished block carried over, shifted so that adding a Transition advances it.
  std::array<std::uint32_t, max_blocks_in_mcu * states_per_block> settled;

 private:
  struct Decoder {
    [[nodiscard]] bool is_for(const HuffmanTable& table) const {
      return is_ac == table.is_ac && counts == table.counts && huffman.has_symbols(table.symbols);
    }

    HuffmanDecoder huffman;
    std::array<std::uint8_t, 16> counts;
    bool is_ac;
  };

  static constexpr unsigned largest_size(bool is_ac) { return is_ac ? 10 : 11; }
  [[nodiscard]] bool is_set_up_for(const Scan& scan) const;
  void build(const Scan& scan);
  const Transition* lookup_for(const HuffmanTable& table);
  [[nodiscard]] const Decoder& decoder_of(const Transition* table) const {
    return decoders_[static_cast<std::size_t>(table - transitions_.data()) / table_size];
  }

  std::array<Transition, 2 * max_components * table_size> transitions_;
  std::vector<Decoder> decoders_;
  std::size_t blocks_in_mcu_ = 0;
};

}  // namespace jfif::entropy
