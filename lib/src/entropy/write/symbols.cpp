#include "entropy/write/symbols.hpp"

namespace jfif::entropy {

CodeBook::CodeBook(std::span<const TablePair> tables) {
  short_forms_.fill(too_long << 8);
  std::fill(codes_.begin() + SymbolKind::of(0, 17, 0), codes_.end(), Code{.length = too_long, .bits = 0});
  for (unsigned table = 0; table < tables.size(); ++table) {
    for_each_code(tables[table].dc, [&](unsigned size, std::uint32_t code, unsigned length) {
      add(SymbolKind::of(table, 0, size), code, length);
    });
    for_each_code(tables[table].ac, [&](unsigned symbol, std::uint32_t code, unsigned length) {
      add(SymbolKind::of(table, symbol / 16 + 1, symbol % 16), code, length);
    });
    // Most longer runs take one code for sixteen zeros, and have a small value. Joined, they need no detour.
    const Code zeros = codes_[SymbolKind::of(table, 16, 0)];
    for (unsigned distance = 1; distance <= 16; ++distance) {
      for (const unsigned size : {1U, 2U}) {
        const Code last = codes_[SymbolKind::of(table, distance, size)];
        if (zeros.length + last.length > 32) continue;
        codes_[SymbolKind::of(table, 16 + distance, size)] = {.length = zeros.length + last.length,
                                                              .bits = zeros.bits << last.length | last.bits};
      }
    }
  }
}

void CodeBook::add(std::size_t kind, std::uint32_t code, unsigned length) {
  const unsigned size = kind % 16;
  codes_[kind] = {.length = length + size, .bits = code << size};
  const std::uint32_t below = (1U << length) - code;
  if (kind < short_forms_.size() && below <= UINT8_MAX && below << size <= 1U << 16) {
    short_forms_[kind] = static_cast<std::uint16_t>((length + size) << 8 | below);
  }
}

void Histogram::add(const Histogram& other) {
  for (std::size_t kind = 0; kind < SymbolKind::count; ++kind) counts_[kind] += other.counts_[kind];
}

SymbolCounts Histogram::dc_counts(unsigned table) const {
  SymbolCounts counts{};
  for (unsigned size = 0; size < 16; ++size) counts[size] = counts_[SymbolKind::of(table, 0, size)];
  return counts;
}

SymbolCounts Histogram::ac_counts(unsigned table) const {
  SymbolCounts counts{};
  for (unsigned run = 0; run < 63; ++run) {
    for (unsigned size = 0; size < 16; ++size) {
      const std::uint64_t count = counts_[SymbolKind::of(table, run + 1, size)];
      counts[run % 16 * 16 + size] += count;
      counts[sixteen_zeros] += run / 16 * count;
    }
  }
  return counts;
}

std::vector<TablePair> Histogram::optimal_tables(const Frame& frame) const {
  std::vector<TablePair> tables;
  for (unsigned table = 0; table < table_pairs_in(frame); ++table) {
    const auto slot = static_cast<std::uint8_t>(table);
    tables.push_back(
        {optimal_table(dc_counts(table), false, slot), optimal_table(ac_counts(table), true, slot)});
  }
  return tables;
}

}  // namespace jfif::entropy
