#include "entropy/sequential/scan_tables.hpp"

namespace jfif::entropy {

std::optional<ScanTables> ScanTables::from(const CodeTables& codes, const Scan& scan) {
  const std::size_t blocks = scan.blocks_in_mcu();
  assert(blocks != 0 && blocks <= max_blocks_in_mcu);
  std::array<std::uint8_t, max_components> of_member{};
  for (std::size_t i = 0; i < scan.members.size(); ++i) {
    const Scan::Member& member = scan.members[i];
    const bool is_as_before =
        i != 0 && member.ac == scan.members[i - 1].ac && member.dc == scan.members[i - 1].dc;
    of_member[i] = is_as_before ? of_member[i - 1] : static_cast<std::uint8_t>(codes.find(member));
    if (of_member[i] == codes.size()) return std::nullopt;
  }
  std::array<std::uint8_t, 16> ac_tables{};
  for (std::size_t block = 0; block < ac_tables.size(); ++block) {
    ac_tables[block] = block < blocks ? of_member[scan.member_of_block[block]] : ac_tables[block - blocks];
  }
  const std::span used = std::span(ac_tables).first(blocks);
  std::size_t cycle = 1;
  while (blocks % cycle != 0 || !std::ranges::equal(used.subspan(cycle), used.first(blocks - cycle))) ++cycle;
  return ScanTables{codes, ac_tables, cycle, scan.largest_size()};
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
