#include "entropy/symbols.hpp"

namespace jfif::entropy {

CodeBook::CodeBook(std::span<const TablePair> tables) {
  for (unsigned table = 0; table < tables.size(); ++table) {
    for (std::size_t kind = Symbol::kind_of(table, 16, 0); kind < Symbol::kind_of(table, Symbol::dc_run, 0);
         ++kind) {
      codes_[kind].length = long_run;
    }
    for_each_code(tables[table].dc, [&](unsigned size, std::uint32_t code, unsigned length) {
      codes_[Symbol::kind_of(table, Symbol::dc_run, size)] = {code << size, length + size};
    });
    for_each_code(tables[table].ac, [&](unsigned symbol, std::uint32_t code, unsigned length) {
      const unsigned size = symbol % 16;
      codes_[Symbol::kind_of(table, symbol / 16, size)] = {code << size, length + size};
    });
  }
}

void Histogram::add(const Histogram& other) {
  for (std::size_t kind = 0; kind < Symbol::kinds; ++kind) counts_[kind] += other.counts_[kind];
}

SymbolCounts Histogram::dc_counts(unsigned table) const {
  SymbolCounts counts{};
  for (unsigned size = 0; size < 16; ++size) {
    counts[size] = counts_[Symbol::kind_of(table, Symbol::dc_run, size)];
  }
  return counts;
}

SymbolCounts Histogram::ac_counts(unsigned table) const {
  SymbolCounts counts{};
  for (unsigned run = 0; run < Symbol::dc_run; ++run) {
    for (unsigned size = 0; size < 16; ++size) {
      const std::uint64_t count = counts_[Symbol::kind_of(table, run, size)];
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
