#include "entropy/transition_tables.hpp"

#include "simd/compiled_for.hpp"

namespace jfif::entropy {
namespace {

bool ends_bands(DecodedSymbol code) {
  return code.symbol % 16 == 0 && code.symbol != end_of_block && code.symbol != sixteen_zeros;
}

}  // namespace

// The large arrays are filled only as far as a scan uses them: clearing them would show on thumbnails.
TransitionTables::TransitionTables() {
  decoders_.reserve(2 * max_components);
}

bool TransitionTables::is_set_up_for(const Scan& scan) const {
  if (scan.blocks_in_mcu() != blocks_in_mcu_) return false;
  for (std::size_t block = 0; block < blocks_in_mcu_; ++block) {
    const Scan::Member& member = scan.members[scan.member_of_block[block]];
    const std::size_t state = block % cycle * states_per_block;
    if (!decoder_of(table_at[state]).is_for(*member.dc) ||
        !decoder_of(table_at[state + 1]).is_for(*member.ac)) {
      return false;
    }
  }
  return true;
}

void TransitionTables::set_up(const Scan& scan, Isa isa) {
  assert(scan.blocks_in_mcu() != 0 && scan.blocks_in_mcu() <= max_blocks_in_mcu);
  if (!is_set_up_for(scan)) compiled_for(isa, [&] { build(scan); });
}

void TransitionTables::build(const Scan& scan) {
  decoders_.clear();
  const std::size_t blocks = blocks_in_mcu_ = scan.blocks_in_mcu();
  std::array<std::pair<const Transition*, const Transition*>, max_blocks_in_mcu> tables_of_block{};
  for (std::size_t block = 0; block < blocks; ++block) {
    const Scan::Member& member = scan.members[scan.member_of_block[block]];
    tables_of_block[block] = {lookup_for(*member.dc), lookup_for(*member.ac)};
  }
  const std::span used = std::span(tables_of_block).first(blocks);
  cycle = 1;
  while (blocks % cycle != 0 || !std::ranges::equal(used.subspan(cycle), used.first(blocks - cycle))) ++cycle;

  for (std::size_t block = 0; block < cycle; ++block) {
    const std::size_t next = (block + 1) % cycle;
    const std::span tables = std::span(table_at).subspan(block * states_per_block, states_per_block);
    const std::span states = std::span(settled).subspan(block * states_per_block, states_per_block);
    std::ranges::fill(tables.first(64), used[block].second);
    std::ranges::fill(tables.last(64), used[next].first);
    tables[0] = used[block].first;
    const auto shifted = [](std::size_t state) {
      return static_cast<std::uint32_t>(state << Transition::advance_shift);
    };
    for (std::size_t done = 0; done < 64; ++done) states[done] = shifted(block * states_per_block + done);
    std::ranges::fill(states.last(64), shifted(next * states_per_block));
  }
}

const Transition* TransitionTables::lookup_for(const HuffmanTable& table) {
  // Compared by content: equal tables in different slots would keep lanes from ever synchronizing.
  const auto known =
      std::ranges::find_if(decoders_, [&](const Decoder& other) { return other.is_for(table); });
  const std::span lookup =
      std::span(transitions_)
          .subspan(static_cast<std::size_t>(known - decoders_.begin()) * table_size, table_size);
  if (known == decoders_.end()) {
    decoders_.push_back({HuffmanDecoder(table), table.counts, table.is_ac});
    fill_lookup<lookup_bits>(lookup, table, [&](DecodedSymbol code) {
      const Transition transition = Transition::for_code(code, table.is_ac);
      return transition.size() <= largest_size(table.is_ac) && !ends_bands(code) ? transition
                                                                                 : Transition::missing();
    });
  }
  return lookup.data();
}

bool TransitionTables::is_undefined(const Transition* table, std::uint64_t bits) const {
  return ends_bands(decoder_of(table).huffman.decode(bits));
}

bool TransitionTables::skip_cycle(BitReader& reader) const {
  for (std::size_t block = 0; block < cycle; ++block) {
    for (std::size_t done = 0; done < 64;) {
      reader.refill();
      const Transition transition = slow_lookup(table_at[block * states_per_block + done], reader.peek());
      done += transition.advance();
      if (transition.is_missing() || (done > 64 && transition.size() != 0)) return false;
      reader.skip(transition.length());
    }
  }
  return true;
}

}  // namespace jfif::entropy
