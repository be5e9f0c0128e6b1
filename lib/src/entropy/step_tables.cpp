#include "entropy/step_tables.hpp"

#include <numeric>

namespace jfif::entropy {
namespace {

Step step_for(DecodedSymbol code, bool is_ac) {
  const unsigned size = code.symbol % 16U;
  const unsigned run = code.symbol / 16U;
  if (code.length == 0 || (!is_ac && run != 0)) return {};
  // Like libjpeg, take every symbol without a size, other than sixteen zeros, for the end of the block.
  const bool ends_block = is_ac && size == 0 && code.symbol != sixteen_zeros;
  return Step::of(code.length + size, size, ends_block ? Step::to_block_end : run + 1);
}

}  // namespace

// The large arrays are filled only as far as this scan uses them: clearing them would show on thumbnails.
StepTables::StepTables(const Scan& scan) {  // NOLINT(cppcoreguidelines-pro-type-member-init)
  std::array<const HuffmanTable*, 2 * max_components> known{};
  decoders.reserve(2 * scan.members.size());
  const auto offset_of = [&](const HuffmanTable& table) {
    // Compared by content: equal tables in different slots would keep lanes from ever falling into step.
    std::size_t index = 0;
    while (index < decoders.size() && (known[index]->is_ac != table.is_ac || known[index]->counts != table.counts ||
                                       known[index]->symbols != table.symbols)) {
      ++index;
    }
    const std::size_t offset = index * table_size;
    if (index == decoders.size()) {
      known[index] = &table;
      decoders.push_back({HuffmanDecoder(table), table.is_ac});
      fill_lookup<lookup_bits>(std::span(steps).subspan(offset, table_size), table, [&](DecodedSymbol code) {
        const Step step = step_for(code, table.is_ac);
        return step.length() <= longest_quick_step && is_in_range(offset, step) ? step : Step{};
      });
    }
    return static_cast<std::uint16_t>(offset);
  };

  const std::size_t blocks = scan.blocks_in_mcu();
  std::array<std::pair<std::uint16_t, std::uint16_t>, max_blocks_in_mcu> tables_of_block{};
  for (std::size_t block = 0; block < blocks; ++block) {
    const Scan::Member& member = scan.members[scan.member_of_block[block]];
    tables_of_block[block] = {offset_of(*member.dc), offset_of(*member.ac)};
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
    std::iota(states.begin(), states.begin() + 64, static_cast<std::uint16_t>(block * states_per_block));
    std::ranges::fill(states.last(64), static_cast<std::uint16_t>(next * states_per_block));
  }
}

Step StepTables::slow_step(std::size_t table, std::uint64_t bits) const {
  const Decoder& decoder = decoders[table / table_size];
  return step_for(decoder.huffman.decode(bits), decoder.is_ac);
}

}  // namespace jfif::entropy
