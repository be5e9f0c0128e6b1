#include "entropy/sequential/step_tables.hpp"

namespace jfif::entropy {
namespace {

constexpr std::uint64_t bits_of(std::size_t index) {
  return std::uint64_t{index} << (64 - StepTables::index_bits);
}

/// The symbol that an index starts with. Extra bits that lie past the index count as zero.
struct alignas(8) FirstSymbol {
  static FirstSymbol of(const std::uint16_t* lookup, std::size_t index) {
    const Transition transition = Transition::unpacked(lookup[index]);
    const auto needed = static_cast<int>(transition.length - transition.size + std::min(transition.size, 1U));
    const int room = std::min(int{StepTables::index_bits} - needed,
                              static_cast<int>(StepTables::longest - transition.length));
    return {transition.value(bits_of(index)), static_cast<std::uint8_t>(transition.length),
            static_cast<std::uint8_t>(transition.advance % Transition::to_block_end),
            static_cast<std::int8_t>(transition.is_missing() ? -1 : room)};
  }

  std::int16_t value;
  std::uint8_t length;
  std::uint8_t advance;  // Zero for the end of a block.
  std::int8_t room;      // So many bits may come before it in an entry.
};

struct Entry {
  /// Takes the symbol if it fits, and returns whether another may follow.
  bool add(FirstSymbol next) {
    if (next.room < static_cast<int>(length) || (count == 2 && next.advance != 0)) return false;
    length += next.length;
    ends_block = next.advance == 0;
    if (ends_block) return false;
    advance += next.advance;
    tokens = tokens << 32 | Token{next.value, static_cast<std::uint16_t>(advance - 1)}.word();
    ++count;
    return advance <= StepTables::reach;
  }

  unsigned length = 0;
  unsigned advance = 0;
  unsigned count = 0;
  std::uint64_t tokens = 0;
  bool ends_block = false;
};

}  // namespace

void StepTables::fill(std::size_t ac_table, const std::uint16_t* lookups) {
  std::array<FirstSymbol, table_size> symbols;
  for (std::size_t index = 0; index < table_size; ++index) symbols[index] = FirstSymbol::of(lookups, index);
  JFIF_UNROLL(3)
  for (const Kind kind : {ac, dc, single}) {
    for (std::size_t index = 0; index < table_size; ++index) {
      Entry entry;
      const auto add_next = [&] { return entry.add(symbols[(index << entry.length) % table_size]); };
      const bool has_room = kind == dc ? entry.add(FirstSymbol::of(lookups + table_size, index)) : add_next();
      if (has_room && kind != single && add_next()) add_next();
      const std::size_t at = first_entry(ac_table, kind) + index;
      steps[at] = std::bit_cast<std::uint64_t>(
          Position{entry.advance + (entry.ends_block ? 63 : 0), static_cast<std::uint16_t>(entry.length),
                   static_cast<std::uint16_t>(entry.count * sizeof(Token))});
      tokens[at] = entry.tokens - taken(bits_of(index), entry.length);
      masks[at] = entry.ends_block ? ~63 : ~0;
      lengths[at] = static_cast<std::uint8_t>(entry.length);
    }
  }
}

}  // namespace jfif::entropy
