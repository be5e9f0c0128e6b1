#include "context/context.hpp"

#include "syntax/annex_k.hpp"

namespace jfif::codec {

// Most files have annex K's tables, and most others from one source have the same as each other.
entropy::ScanTables Context::tables_for(const Scan& scan, bool trickles) {
  static const entropy::CodeTables annex_k(
      std::array<HuffmanTable, 4>{syntax::annex_k_codes(true, false), syntax::annex_k_codes(false, false),
                                  syntax::annex_k_codes(true, true), syntax::annex_k_codes(false, true)});
  if (const auto tables = entropy::ScanTables::from(annex_k, scan)) return *tables;
  if (!tables_) tables_ = std::make_unique<entropy::CodeTables>();
  if (!entropy::ScanTables::from(*tables_, scan)) tables_->rebuild_for(scan, engine.entropy->isa);
  // Only lanes use them, and so few blocks are hardly ever enough for lanes.
  constexpr std::size_t few_blocks = 64;
  constexpr std::size_t enough_for_pairs = 2000;
  const std::size_t blocks = scan.mcu_count() * scan.blocks_in_mcu();
  if (blocks > few_blocks) tables_->add_octaves();
  if ((trickles || !entropy::has_lanes) && blocks > enough_for_pairs) tables_->add_pairs();
  return entropy::ScanTables::from(*tables_, scan).value();
}

}  // namespace jfif::codec
