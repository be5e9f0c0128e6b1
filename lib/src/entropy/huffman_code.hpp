#pragma once

#include <jfif/segments.hpp>

namespace jfif::entropy {

// The two AC symbols that are not a run and a size (T.81 F.1.2.2.1).
inline constexpr std::uint8_t end_of_block = 0x00;
inline constexpr std::uint8_t sixteen_zeros = 0xF0;

/// Calls visit(symbol, code, length) for each code of a valid table, shortest first (T.81 C.2).
template <class Visit>
void for_each_code(const HuffmanTable& table, Visit visit) {
  std::uint32_t code = 0;
  std::size_t index = 0;
  for (unsigned length = 1; length <= 16 && index < table.symbols.size(); ++length, code *= 2) {
    for (unsigned i = 0; i < table.counts[length - 1]; ++i) visit(table.symbols[index++], code++, length);
  }
}

using SymbolCounts = std::array<std::uint64_t, 256>;

/// The shortest code for these counts that has at most 16 bits and no code of all 1-bits.
HuffmanTable optimal_table(const SymbolCounts& counts, bool is_ac, std::uint8_t slot);

}  // namespace jfif::entropy
