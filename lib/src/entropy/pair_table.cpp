#include "entropy/pair_table.hpp"

namespace jfif::entropy {

PairTable::PairTable(const HuffmanDecoder& decoder) {
  for (std::size_t index = 0; index < entries.size(); ++index) {
    auto& [first, second] = entries[index].tokens;
    unsigned length = 0;
    unsigned advance = 0;
    for (unsigned taken = 0; taken < 2 && !entries[index].ends_block(); ++taken) {
      const std::uint64_t coming = std::uint64_t{index} << (64 - bits) << length;
      const DecodedSymbol code = decoder.decode(coming);
      const Transition transition = Transition::for_code(code, false);
      if (transition.is_missing() || ends_bands(code) || length + transition.length > bits) break;
      const bool ends_block = transition.advance == Transition::to_block_end;
      length += transition.length;
      advance += ends_block ? 1 : transition.advance;
      second = {static_cast<std::uint16_t>(advance | taken << 8 | (ends_block ? 1U : 0U) << 9), transition.value(coming)};
      if (taken == 0) first = second;
      first.offset = static_cast<std::uint16_t>(length << 8 | (first.offset & 0xFFU));
    }
  }
}

}  // namespace jfif::entropy
