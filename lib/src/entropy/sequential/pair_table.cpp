#include "entropy/sequential/pair_table.hpp"

#include <utility>

namespace jfif::entropy {

PairTable::PairTable(const HuffmanDecoder& table) {
  ForEachIndex<DecodedSymbol> codes;
  for (std::size_t index = 0; index < codes.size();) {
    const DecodedSymbol code = table.decode(std::uint64_t{index} << (64 - bits));
    const std::size_t count = code.length != 0 && code.length < bits ? codes.size() >> code.length : 1;
    std::fill_n(&codes[std::exchange(index, index + count)], count, code);
  }
  for (std::size_t index = 0; index < lengths.size(); ++index) {
    unsigned length = 0;
    unsigned advance = 0;
    std::uint8_t count = 0;
    for (;;) {
      const std::uint64_t coming = std::uint64_t{index} << (64 - bits) << length;
      const DecodedSymbol code = codes[static_cast<std::size_t>(coming >> (64 - bits))];
      const Transition transition = Transition::for_code(code, false);
      if (transition.is_missing() || is_progressive_only(code) || length + transition.length > bits) break;
      const bool is_end = transition.advance == Transition::to_block_end;
      if (count == 2 && !is_end) break;
      length += transition.length;
      ends_block[index] = is_end;
      if (is_end) break;
      advance += transition.advance;
      tokens[index][count++] = {transition.value(coming), static_cast<std::uint16_t>(advance)};
    }
    lengths[index] = static_cast<std::uint8_t>(length);
    advances[index] = static_cast<std::uint8_t>(length != 0 ? advance : 64);
    token_counts[index] = count;
  }
}

}  // namespace jfif::entropy
