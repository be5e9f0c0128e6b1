#include "tables.hpp"

namespace jfif::libjpeg {

HuffmanTable checked_table(const CodeTable& table, bool is_ac, int slot, int largest) {
  HuffmanTable result{.is_ac = is_ac, .slot = static_cast<Byte>(slot)};
  std::size_t count = 0;
  int unused_codes = 1;
  for (std::size_t i = 0; i < result.counts.size(); ++i) {
    count += result.counts[i] = table.bits[i + 1];
    unused_codes = 2 * unused_codes - result.counts[i];
  }
  require(count <= table.huffval.size() && unused_codes > 0, JERR_BAD_HUFF_TABLE);
  result.symbols.assign(table.huffval.data(), table.huffval.data() + count);
  require(largest == 255 || count == 0 || std::ranges::max(result.symbols) <= largest, JERR_BAD_HUFF_TABLE);
  return result;
}

void store(const HuffmanTable& from, CodeTable& to) {
  to = {};
  std::ranges::copy(from.counts, to.bits.begin() + 1);
  std::ranges::copy(from.symbols, to.huffval.begin());
}

const HuffmanTable& default_codes(bool is_ac, bool chroma) {
  // Never destroyed, as clients write pictures from their own exit handlers.
  static const auto& all = *new std::array{standard_codes(false, false), standard_codes(false, true),
                                           standard_codes(true, false), standard_codes(true, true)};
  return all[(is_ac ? 2U : 0U) + (chroma ? 1U : 0U)];
}

}  // namespace jfif::libjpeg
