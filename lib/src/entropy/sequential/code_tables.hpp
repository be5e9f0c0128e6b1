#pragma once

#include <memory>

#include "base/buffer.hpp"
#include "entropy/sequential/pair_table.hpp"
#include "entropy/sequential/step_tables.hpp"
#include "model/scan.hpp"
#include "simd/isa.hpp"

namespace jfif::entropy {

/// An AC table and then its DC table, as the serial reader wants them for each block.
struct BlockTables {
  const std::uint16_t* lookups = nullptr;
  const HuffmanDecoder* decoders = nullptr;
  const PairTable* pairs = nullptr;  // For the AC table. It may be null.
};

/// Huffman tables in the forms that sequential scans are read with. They come in twos: an AC table has an
/// even number, and the DC table that goes with it has the next.
class CodeTables {
 public:
  static constexpr unsigned lookup_bits = 10;
  static constexpr std::size_t table_size = std::size_t{1} << lookup_bits;
  static constexpr std::size_t most_tables = 2 * max_components;

  /// An octave table is small enough for vector registers. Canonical codes grow longer as their leading
  /// 1-bits do, so it is indexed by the count of those, up to 7, and by the three bits after the first 0.
  /// With the coming 16 bits inverted and made a float, that is its bits 20 to 25.
  using Octaves = std::array<std::uint16_t, 64>;
  static constexpr std::size_t most_octave_tables = 4;

  CodeTables();
  /// For tables that many files have, so that it pays to give them pair tables.
  CodeTables(std::span<const HuffmanTable> each_ac_then_dc, bool with_steps);

  /// The number of a member's AC table, or size() if its tables are not here. They are compared by content:
  /// equal tables in different slots would keep lanes from ever synchronizing.
  [[nodiscard]] std::size_t find(const Scan::Member& member) const;
  void rebuild_for(const Scan& scan, Isa isa);
  /// If they are few enough, and have none yet.
  void add_octaves();
  /// If they have none yet.
  void add_pairs();
  void add_steps();

  [[nodiscard]] std::size_t size() const { return size_; }
  /// Packed transitions for the coming `lookup_bits`, and after them the next table's. They hold only the
  /// symbols that the standard allows, and nothing for 1-bits alone, which is how a lane is made to wait.
  [[nodiscard]] const std::uint16_t* lookup(std::size_t table) const { return &lookups_[table * table_size]; }
  [[nodiscard]] bool has_octaves() const { return octaves_.size() != 0; }
  [[nodiscard]] const Octaves& octaves(std::size_t table) const { return octaves_[table]; }
  [[nodiscard]] BlockTables for_block(std::size_t ac_table) const {
    return {lookup(ac_table), &decoders_[ac_table], has_pairs() ? &pairs_[ac_table / 2] : nullptr};
  }
  [[nodiscard]] bool has_pairs() const { return !pairs_.empty(); }
  /// Null before add_steps().
  [[nodiscard]] const StepTables* steps() const { return steps_.get(); }
  /// For a code of any length.
  [[nodiscard]] const HuffmanDecoder& decoder(std::size_t table) const { return decoders_[table]; }

 private:
  void add(const HuffmanTable& table);

  // It is one allocation for a small picture, and not an aligned one, which would show on icons.
  std::array<std::uint16_t, most_tables * table_size> lookups_;
  std::array<HuffmanDecoder, most_tables> decoders_;
  std::size_t size_ = 0;
  Buffer<Octaves> octaves_;
  std::vector<PairTable> pairs_;
  std::unique_ptr<StepTables> steps_;
};

}  // namespace jfif::entropy
