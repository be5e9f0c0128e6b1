#include "entropy/huffman_code.hpp"

#include <algorithm>

namespace jfif::entropy {
namespace {

/// Code lengths for weights in rising order, by package-merge (Larmore and Hirschberg, 1990).
std::vector<std::uint8_t> limited_lengths(const std::vector<std::uint64_t>& weights) {
  struct Item {
    std::uint64_t weight;
    bool is_symbol;
  };
  std::array<std::vector<Item>, 16> levels;
  for (std::size_t level = 0; level < levels.size(); ++level) {
    std::vector<Item>& items = levels[level];
    items.reserve(2 * weights.size());
    for (const std::uint64_t weight : weights) items.push_back({weight, true});
    if (level == 0) continue;
    const std::vector<Item>& below = levels[level - 1];
    for (std::size_t i = 0; i + 1 < below.size(); i += 2) {
      items.push_back({below[i].weight + below[i + 1].weight, false});
    }
    std::ranges::inplace_merge(items, items.begin() + std::ssize(weights), {}, &Item::weight);
  }

  // A symbol's length is the number of levels at which it is among the chosen items.
  std::vector<std::uint8_t> lengths(weights.size());
  std::size_t chosen = 2 * weights.size() - 2;
  for (std::size_t level = levels.size(); level-- > 0;) {
    const auto symbols = static_cast<std::size_t>(
        std::ranges::count_if(std::span(levels[level]).first(chosen), &Item::is_symbol));
    for (std::size_t i = 0; i < symbols; ++i) ++lengths[i];
    chosen = 2 * (chosen - symbols);
  }
  return lengths;
}

}  // namespace

HuffmanTable optimal_table(const SymbolCounts& counts, bool is_ac, std::uint8_t slot) {
  HuffmanTable table{.is_ac = is_ac, .slot = slot};
  for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
    if (counts[symbol] != 0) table.symbols.push_back(static_cast<std::uint8_t>(symbol));
  }
  std::ranges::stable_sort(table.symbols, std::greater(),
                           [&](std::uint8_t symbol) { return counts[symbol]; });

  // An extra symbol that never occurs takes the last and longest code, which is the one of all 1-bits.
  std::vector<std::uint64_t> weights{0};
  for (std::size_t i = table.symbols.size(); i-- > 0;) weights.push_back(counts[table.symbols[i]]);
  const std::vector<std::uint8_t> lengths = limited_lengths(weights);
  for (std::size_t i = 1; i < lengths.size(); ++i) ++table.counts[lengths[i] - 1U];
  return table;
}

}  // namespace jfif::entropy
