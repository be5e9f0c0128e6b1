// A sequential scan as a state machine, so that decoding a symbol needs no branch.
#pragma once

#include "entropy/huffman_decoder.hpp"
#include "model/scan.hpp"

namespace jfif::entropy {

/// All that a symbol does, in 16 bits. Zero stands for "not in the table".
struct Step {
  static constexpr unsigned size_shift = 6;
  static constexpr unsigned advance_shift = 10;
  /// From any AC place, this advance passes the block's end.
  static constexpr unsigned to_block_end = 63;

  static constexpr Step of(unsigned length, unsigned size, unsigned advance) {
    return {static_cast<std::uint16_t>(length | size << size_shift | advance << advance_shift)};
  }

  /// The bits that it takes: the code and the extra bits. In the low six, as a shift instruction wants it.
  [[nodiscard]] unsigned length() const { return packed & 63U; }
  /// How many of those are extra bits.
  [[nodiscard]] unsigned size() const { return packed >> size_shift & 15U; }
  /// The coefficients that it covers: its run and itself.
  [[nodiscard]] unsigned advance() const { return packed >> advance_shift; }

  std::uint16_t packed;
};

/// A state is 128 * (block within the cycle) + (coefficients done), which may be 64 or more after a step.
struct StepTables {
  static constexpr unsigned lookup_bits = 11;
  static constexpr std::size_t table_size = std::size_t{1} << lookup_bits;
  static constexpr std::size_t states_per_block = 128;
  /// Longer steps are left out of the tables, so that three always fit one refill.
  static constexpr unsigned longest_quick_step = 18;

  explicit StepTables(const Scan& scan);

  /// The step for any code, or zero if `bits` start with none. `table` is an offset in `steps`.
  [[nodiscard]] Step slow_step(std::size_t table, std::uint64_t bits) const;
  /// Whether a coefficient of this step's size can come from 8-bit samples (T.81 F.1.2).
  [[nodiscard]] bool is_in_range(std::size_t table, Step step) const {
    return step.size() <= (decoders[table / table_size].is_ac ? 10U : 11U);
  }

  struct Decoder {
    HuffmanDecoder huffman;
    bool is_ac;
  };

  /// After how many blocks the tables repeat. It is less than an MCU when components share tables.
  std::size_t cycle = 0;
  /// For each state: the table for the next symbol, and the same state with a finished block carried over.
  std::array<std::uint16_t, max_blocks_in_mcu * states_per_block> table_at;
  std::array<std::uint16_t, max_blocks_in_mcu * states_per_block> settled;
  std::array<Step, 2 * max_components * table_size> steps;
  std::vector<Decoder> decoders;
};

}  // namespace jfif::entropy
