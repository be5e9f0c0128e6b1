#include "entropy/sequential/pair_table.hpp"

#include <functional>

namespace jfif::entropy {

PairTable::PairTable(const HuffmanTable& table) {
  ForEachIndex<DecodedSymbol> codes;
  fill_lookup(std::span<DecodedSymbol>(codes), table, std::identity());
  for (std::size_t index = 0; index < lengths.size(); ++index) {
    for (int taken = 0; taken < 3; ++taken) {
      const std::uint64_t coming = std::uint64_t{index} << (64 - bits) << lengths[index];
      const DecodedSymbol code = codes[static_cast<std::size_t>(coming >> (64 - bits))];
      const Transition transition = Transition::for_code(code, false);
      if (transition.is_missing() || is_progressive_only(code) || lengths[index] + transition.length > bits)
        break;
      ends_block[index] = transition.advance == Transition::to_block_end;
      if (taken == 2 && !ends_block[index]) break;
      lengths[index] = static_cast<std::uint8_t>(lengths[index] + transition.length);
      if (ends_block[index]) break;
      advances[index] = static_cast<std::uint8_t>(advances[index] + transition.advance);
      tokens[index][token_counts[index]++] = {advances[index], transition.value(coming)};
    }
    if (lengths[index] == 0) advances[index] = 64;
  }
}

}  // namespace jfif::entropy
