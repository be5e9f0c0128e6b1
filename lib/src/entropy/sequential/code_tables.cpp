#include "entropy/sequential/code_tables.hpp"

#include "entropy/sequential/lane.hpp"
#include "simd/compiled_for.hpp"

namespace jfif::entropy {
namespace {

void fill_octaves(CodeTables::Octaves& octaves, const std::uint16_t* lookup) {
  JFIF_UNROLL(8)
  for (unsigned ones = 0; ones < 8; ++ones) {
    // A float's exponent is 127 plus the number of its highest bit, which here is 15 - ones.
    const std::span octave = std::span(octaves).subspan((127 + 15 - ones) % 8 * 8, 8);
    JFIF_UNROLL(8)
    for (unsigned mantissa = 0; mantissa < 8; ++mantissa) {
      const unsigned bits = 0xFFFF - ((8 + mantissa) << (12 - ones));
      octave[mantissa] = lookup[bits >> (16 - CodeTables::lookup_bits)];
    }
    for (std::uint16_t& entry : octave) {
      const Transition transition = Transition::unpacked(entry);
      entry = transition.length - transition.size <= ones + 4 ? entry : 0;
    }
  }
}

}  // namespace

// The large arrays are filled only as far as a scan uses them: clearing them would show on thumbnails.
CodeTables::CodeTables() = default;

CodeTables::CodeTables(std::span<const HuffmanTable> each_ac_then_dc, bool with_steps) : CodeTables() {
  for (const HuffmanTable& table : each_ac_then_dc) add(table);
  add_octaves();
  add_pairs();
  if (with_steps) add_steps();
}

std::size_t CodeTables::find(const Scan::Member& member) const {
  std::size_t table = 0;
  while (table < size() && !(decoders_[table].is_for(*member.ac) && decoders_[table + 1].is_for(*member.dc)))
    table += 2;
  return table;
}

void CodeTables::rebuild_for(const Scan& scan, Isa isa) {
  size_ = 0;
  pairs_.clear();
  steps_.reset();
  octaves_ = {};
  for (const Scan::Member& member : scan.members) {
    if (find(member) != size()) continue;
    for (const HuffmanTable* table : {member.ac, member.dc}) compiled_for(isa, [&] { add(*table); });
  }
}

void CodeTables::add(const HuffmanTable& table) {
  const std::size_t number = size_++;
  assert(table.is_ac == (number % 2 == 0));
  decoders_[number] = HuffmanDecoder(table);
  const std::span entries = std::span(lookups_).subspan(number * table_size, table_size);
  fill_lookup(entries, table, [is_dc = !table.is_ac](DecodedSymbol code) {
    const Transition transition = Transition::for_code(code, is_dc);
    return transition.is_in_range(is_dc) && !is_progressive_only(code) ? transition.packed()
                                                                       : std::uint16_t{0};
  });
  entries.back() = 0;
}

void CodeTables::add_octaves() {
  if (!has_lanes || has_octaves() || size() > most_octave_tables) return;
  octaves_ = Buffer<Octaves>(most_octave_tables);
  std::ranges::fill(octaves_.span(), Octaves{});  // Lanes look up all of them.
  for (std::size_t table = 0; table < size(); ++table) fill_octaves(octaves_[table], lookup(table));
}

void CodeTables::add_pairs() {
  pairs_.reserve(size() / 2);
  while (pairs_.size() < size() / 2) pairs_.emplace_back(decoders_[2 * pairs_.size()]);
}

void CodeTables::add_steps() {
  static_assert(StepTables::index_bits == lookup_bits);
  if (!has_lanes || steps_) return;
  steps_ = std::make_unique_for_overwrite<StepTables>();
  for (std::size_t table = 0; table < size(); table += 2) steps_->fill(table, lookup(table));
}

}  // namespace jfif::entropy
