#pragma once

#include "entropy/sequential/token.hpp"
#include "entropy/sequential/transition.hpp"
#include "model/scan.hpp"

namespace jfif::entropy {

/// What scalar lanes look up: up to two symbols, and then the end of a block.
///
/// A miss costs a lane far more than it costs the serial reader. So of an entry's last symbol, only the code
/// and the sign need lie within the index. Its other extra bits are the lowest of all that the entry takes.
/// The lane adds all those to the tokens, from which the part that the index holds has been subtracted.
struct StepTables {
  static constexpr unsigned index_bits = 10;
  static constexpr std::size_t table_size = std::size_t{1} << index_bits;
  /// The most bits that an entry takes.
  static constexpr unsigned longest = Transition::longest_packed;
  /// Whatever follows a symbol in an entry starts at most so many places on.
  static constexpr unsigned reach = 7;

  /// Each AC table, with its DC table, makes three.
  enum Kind : std::uint8_t {
    ac,
    dc,      // AC symbols follow.
    single,  // One AC symbol, for the places from which `reach` would leave the block.
    kinds
  };

  /// Where a table begins, by the number of its AC table among the CodeTables.
  static std::size_t first_entry(std::size_t ac_table, Kind kind) {
    return (ac_table / 2 * kinds + kind) * table_size;
  }

  /// The first `count` bits, as a number. Anything, for none.
  static std::uint64_t taken(std::uint64_t bits, unsigned count) { return bits >> (0 - count) % 64; }

  /// From lookups of packed transitions: an AC table's, and then its DC table's.
  void fill(std::size_t ac_table, const std::uint16_t* lookups);

  // They are filled only as far as a scan uses them.
  template <class Item>
  using ForEachEntry = std::array<Item, max_components * kinds * table_size>;
  /// To be added to a Position, as words. At the end of a block it adds 63 more, which the mask rounds down.
  alignas(64) ForEachEntry<std::uint64_t> steps;
  /// Two, of which the step says how many are real. The last symbol's is first, and offsets count from the
  /// next coefficient's.
  ForEachEntry<std::uint64_t> tokens;
  ForEachEntry<std::int8_t> masks;
  ForEachEntry<std::uint8_t> lengths;  // Zero for a miss, whose step is zero too.
};

}  // namespace jfif::entropy
