// A sequential scan as a state machine, so that decoding a symbol needs no branch.
#pragma once

#include "entropy/huffman_decoder.hpp"
#include "model/scan.hpp"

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
  /// Whether its coefficient can come from 8-bit samples (T.81 F.1.2).
  [[nodiscard]] bool is_in_range(bool is_dc) const { return size <= (is_dc ? 11U : 10U); }
  /// Its coefficient, if `bits` start with its code.
  [[nodiscard]] std::int16_t value(std::uint64_t bits) const {
    return static_cast<std::int16_t>(extend(std::rotl(bits, static_cast<int>(length)) & ((1U << size) - 1), size));
  }

  unsigned length = 0;   // The bits that it takes: the code and the extra bits.
  unsigned size = 0;     // How many of those are extra bits.
  unsigned advance = 0;  // The coefficients that it covers: its run and itself.
};

/// Whether it is an AC symbol that only progressive scans have.
inline bool ends_bands(DecodedSymbol code) {
  return code.symbol % 16 == 0 && code.symbol != end_of_block && code.symbol != sixteen_zeros;
}

/// A scan's Huffman tables, numbered so that each pair's AC table is even and its DC table is the next.
class TransitionTables {
 public:
  static constexpr unsigned lookup_bits = 10;
  static constexpr std::size_t table_size = std::size_t{1} << lookup_bits;
  static constexpr std::size_t most_tables = 2 * max_components;

  /// An octave table is small enough for vector registers. Canonical codes grow longer as their leading
  /// 1-bits do, so it is indexed by the count of those, up to 7, and by the three bits after the first 0. With
  /// the coming 16 bits inverted and made a float, that is its bits 20 to 25.
  using Octaves = std::array<std::uint16_t, 64>;
  static constexpr std::size_t most_octave_tables = 4;

  TransitionTables();

  /// Builds the tables, unless they already are this scan's, as they are for most files from one source.
  void set_up(const Scan& scan);

  [[nodiscard]] std::size_t table_count() const { return decoders_.size(); }
  /// After how many blocks the tables repeat. It is less than an MCU when components share tables.
  [[nodiscard]] std::size_t cycle() const { return cycle_; }
  /// For each block from the start of a cycle on, its AC table.
  [[nodiscard]] const std::array<std::uint8_t, 16>& ac_tables() const { return ac_tables_; }
  [[nodiscard]] std::size_t table_for(std::size_t block, bool is_dc) const {
    return ac_tables_[block] + (is_dc ? 1U : 0U);
  }

  /// Packed transitions for the coming `lookup_bits`, and after them the next table's. They hold only the
  /// symbols that the standard allows, and nothing for 1-bits alone, which is how a lane is made to wait.
  [[nodiscard]] const std::uint16_t* lookup(std::size_t table) const { return &lookups_[table * table_size]; }
  [[nodiscard]] const Octaves& octaves(std::size_t table) const { return octaves_[table]; }
  /// For a code of any length.
  [[nodiscard]] const HuffmanDecoder& decoder(std::size_t table) const { return decoders_[table]; }

  /// Reads past one cycle of blocks, and returns whether their codes were valid.
  [[nodiscard]] bool skip_cycle(BitReader& reader) const;

 private:
  [[nodiscard]] bool has_pair_at(std::size_t table, const Scan::Member& member) const;
  [[nodiscard]] bool is_set_up_for(const Scan& scan) const;
  void add(const HuffmanTable& table);

  alignas(64) std::array<std::uint16_t, most_tables * table_size> lookups_;
  alignas(64) std::array<Octaves, most_octave_tables> octaves_;
  std::vector<HuffmanDecoder> decoders_;
  std::array<std::uint8_t, 16> ac_tables_{};
  std::size_t blocks_in_mcu_ = 0;
  std::size_t cycle_ = 0;
};

}  // namespace jfif::entropy
