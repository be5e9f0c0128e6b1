#include "entropy/transition_tables.hpp"

namespace jfif::entropy {
namespace {

void fill_octaves(TransitionTables::Octaves& octaves, const std::uint16_t* lookup) {
  for (unsigned ones = 0; ones < 8; ++ones) {
    const unsigned exponent = 127 + 15 - ones;
    for (unsigned mantissa = 0; mantissa < 8; ++mantissa) {
      const unsigned bits = 0xFFFF - ((8 + mantissa) << (12 - ones));
      const std::uint16_t entry = lookup[bits >> (16 - TransitionTables::lookup_bits)];
      const Transition transition = Transition::unpacked(entry);
      octaves[exponent % 8 * 8 + mantissa] = transition.length - transition.size <= ones + 4 ? entry : 0;
    }
  }
}

}  // namespace

// The large arrays are filled only as far as a scan uses them: clearing them would show on thumbnails.
TransitionTables::TransitionTables() {
  decoders_.reserve(most_tables);
}

bool TransitionTables::has_pair_at(std::size_t table, const Scan::Member& member) const {
  return decoders_[table].is_for(*member.ac) && decoders_[table + 1].is_for(*member.dc);
}

bool TransitionTables::is_set_up_for(const Scan& scan) const {
  if (scan.blocks_in_mcu() != blocks_in_mcu_) return false;
  for (std::size_t block = 0; block < blocks_in_mcu_; ++block) {
    if (!has_pair_at(ac_tables_[block], scan.members[scan.member_of_block[block]])) return false;
  }
  return true;
}

void TransitionTables::set_up(const Scan& scan) {
  assert(scan.blocks_in_mcu() != 0 && scan.blocks_in_mcu() <= max_blocks_in_mcu);
  if (is_set_up_for(scan)) return;
  decoders_.clear();
  std::array<std::uint8_t, max_components> table_of_member{};
  for (std::size_t member = 0; member < scan.members.size(); ++member) {
    // Compared by content: equal tables in different slots would keep lanes from ever synchronizing.
    std::uint8_t& table = table_of_member[member];
    while (table < table_count() && !has_pair_at(table, scan.members[member])) table += 2;
    if (table < table_count()) continue;
    add(*scan.members[member].ac);
    add(*scan.members[member].dc);
  }

  const std::size_t blocks = blocks_in_mcu_ = scan.blocks_in_mcu();
  for (std::size_t block = 0; block < ac_tables_.size(); ++block) {
    ac_tables_[block] =
        block < blocks ? table_of_member[scan.member_of_block[block]] : ac_tables_[block - blocks];
  }
  const std::span used = std::span(ac_tables_).first(blocks);
  cycle_ = 1;
  while (blocks % cycle_ != 0 || !std::ranges::equal(used.subspan(cycle_), used.first(blocks - cycle_))) {
    ++cycle_;
  }
}

void TransitionTables::add(const HuffmanTable& table) {
  const std::size_t number = table_count();
  decoders_.emplace_back(table);
  const std::span entries = std::span(lookups_).subspan(number * table_size, table_size);
  fill_lookup<lookup_bits>(entries, table, [is_dc = !table.is_ac](DecodedSymbol code) {
    const Transition transition = Transition::for_code(code, is_dc);
    return transition.is_in_range(is_dc) && !ends_bands(code) ? transition.packed() : std::uint16_t{0};
  });
  entries.back() = 0;
  if (number < most_octave_tables) fill_octaves(octaves_[number], entries.data());
}

bool TransitionTables::skip_cycle(BitReader& reader) const {
  for (std::size_t block = 0; block < cycle_; ++block) {
    for (std::size_t done = 0; done < 64;) {
      reader.refill();
      const Transition transition =
          Transition::for_code(decoder(table_for(block, done == 0)).decode(reader.peek()), done == 0);
      done += transition.advance;
      if (transition.is_missing() || (done > 64 && transition.size != 0)) return false;
      reader.skip(transition.length);
    }
  }
  return true;
}

}  // namespace jfif::entropy
