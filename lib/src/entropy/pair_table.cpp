#include "entropy/pair_table.hpp"

namespace jfif::entropy {

PairTable::PairTable(const HuffmanDecoder& decoder) {
  for (std::size_t index = 0; index < effects.size(); ++index) {
    Effect effect{.advance = 0};
    while (effect.token_count < 2 && !effect.ends_block) {
      const std::uint64_t coming = std::uint64_t{index} << (64 - bits) << effect.length;
      const DecodedSymbol code = decoder.decode(coming);
      const Transition transition = Transition::for_code(code, false);
      if (transition.is_missing() || ends_bands(code) || effect.length + transition.length > bits) break;
      effect.ends_block = transition.advance == Transition::to_block_end;
      effect.length = static_cast<std::uint8_t>(effect.length + transition.length);
      effect.advance = static_cast<std::uint8_t>(effect.advance + (effect.ends_block ? 1 : transition.advance));
      tokens[index][effect.token_count++] = {effect.advance, transition.value(coming)};
      effects[index] = effect;
    }
  }
}

}  // namespace jfif::entropy
