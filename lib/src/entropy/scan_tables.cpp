#include "entropy/scan_tables.hpp"

namespace jfif::entropy {

ScanTables::ScanTables(const CodeTables& tables, const Scan& scan) : codes(tables) {
  const std::size_t blocks = scan.blocks_in_mcu();
  assert(blocks != 0 && blocks <= max_blocks_in_mcu && codes.serves(scan));
  std::array<std::uint8_t, max_components> of_member{};
  std::ranges::transform(scan.members, of_member.begin(),
                         [&](const Scan::Member& member) { return static_cast<std::uint8_t>(codes.find(member)); });
  for (std::size_t block = 0; block < ac_tables.size(); ++block) {
    ac_tables[block] = block < blocks ? of_member[scan.member_of_block[block]] : ac_tables[block - blocks];
  }
  const std::span used = std::span(ac_tables).first(blocks);
  while (blocks % cycle != 0 || !std::ranges::equal(used.subspan(cycle), used.first(blocks - cycle))) ++cycle;
}

bool ScanTables::skip_cycle(BitReader& reader) const {
  for (std::size_t block = 0; block < cycle; ++block) {
    for (std::size_t done = 0; done < 64;) {
      reader.refill();
      const Transition transition =
          Transition::for_code(codes.decoder(table_for(block, done == 0)).decode(reader.peek()), done == 0);
      done += transition.advance;
      if (transition.is_missing() || (done > 64 && transition.size != 0)) return false;
      reader.skip(transition.length);
    }
  }
  return true;
}

}  // namespace jfif::entropy
