// A sequential scan as a state machine, so that decoding a symbol needs no branch.
#pragma once

#include "entropy/huffman_decoder.hpp"
#include "model/scan.hpp"

namespace jfif::entropy {

/// All that a symbol does, in 16 bits.
struct Step {
  static constexpr unsigned size_shift = 6;
  static constexpr unsigned advance_shift = 10;
  /// From any AC place, this advance passes the block's end.
  static constexpr unsigned to_block_end = 63;

  static constexpr Step of(unsigned length, unsigned size, unsigned advance) {
    return {static_cast<std::uint16_t>(length | size << size_shift | advance << advance_shift)};
  }

  /// Stands for a code that a table lacks. Its length empties any bit buffer.
  static constexpr Step missing() { return of(63, 0, 0); }
  [[nodiscard]] bool is_missing() const { return packed == missing().packed; }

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

  explicit StepTables(const Scan& scan);
  StepTables(const StepTables&) = delete;
  StepTables& operator=(const StepTables&) = delete;
  ~StepTables() = default;

  /// The step for a code of any length. It is missing if `bits` start with none.
  [[nodiscard]] Step slow_step(const Step* table, std::uint64_t bits) const;
  /// Whether a coefficient of this step's size can come from 8-bit samples (T.81 F.1.2). The lookup tables
  /// hold no other steps.
  [[nodiscard]] bool is_in_range(const Step* table, Step step) const {
    return step.size() <= (decoder_of(table).is_ac ? 10U : 11U);
  }
  /// Whether `bits` start with an AC symbol that only progressive scans have. Nor do the lookup tables hold
  /// those.
  [[nodiscard]] bool is_undefined(const Step* table, std::uint64_t bits) const;

  /// Reads past one cycle of blocks, and returns whether their codes were valid.
  [[nodiscard]] bool skip_cycle(BitReader& reader) const;

  /// After how many blocks the tables repeat. It is less than an MCU when components share tables.
  std::size_t cycle = 0;
  /// For each state, the lookup table for the next symbol.
  std::array<const Step*, max_blocks_in_mcu * states_per_block> table_at;
  /// Each state with a finished block carried over, shifted so that adding a Step advances it.
  std::array<std::uint32_t, max_blocks_in_mcu * states_per_block> settled;

 private:
  struct Decoder {
    HuffmanDecoder huffman;
    const HuffmanTable* source;
    bool is_ac;
  };

  const Step* lookup_for(const HuffmanTable& table);
  [[nodiscard]] const Decoder& decoder_of(const Step* table) const {
    return decoders_[static_cast<std::size_t>(table - steps_.data()) / table_size];
  }

  std::array<Step, 2 * max_components * table_size> steps_;
  std::vector<Decoder> decoders_;
};

}  // namespace jfif::entropy
