#include "context/context.hpp"

#include "syntax/annex_k.hpp"

namespace jfif::codec {
namespace {

/// A process builds only those that its kernels use, which shows in a program that reads one picture.
template <bool WithSteps>
const entropy::CodeTables& annex_k_tables() {
  static const entropy::CodeTables tables(
      std::array<HuffmanTable, 4>{syntax::annex_k_codes(true, false), syntax::annex_k_codes(false, false),
                                  syntax::annex_k_codes(true, true), syntax::annex_k_codes(false, true)},
      WithSteps);
  return tables;
}

}  // namespace

// Most files have annex K's tables, and most others from one source have the same as each other.
entropy::ScanTables Context::tables_for(const Scan& scan, const Input& input) {
  const Isa isa = engine.entropy->isa;
  const bool uses_steps = entropy::has_lanes && isa != Isa::scalar && !entropy::has_vector_lanes(isa);
  const entropy::CodeTables& annex_k = uses_steps ? annex_k_tables<true>() : annex_k_tables<false>();
  if (const auto tables = entropy::ScanTables::from(annex_k, scan)) return *tables;
  if (!tables_) tables_ = std::make_unique<entropy::CodeTables>();
  if (!entropy::ScanTables::from(*tables_, scan)) tables_->rebuild_for(scan, isa);
  // So few blocks are hardly ever enough for lanes.
  constexpr std::size_t few_blocks = 64;
  if (const std::size_t blocks = scan.mcu_count() * scan.blocks_in_mcu(); blocks > few_blocks) {
    if (isa == Isa::avx512) tables_->add_octaves();
    const std::size_t enough = lane_sizes.least_for_tables;
    const bool is_large = blocks > 2000;
    if (uses_steps && (input.has(enough) ? input.bytes().size() >= enough : is_large)) tables_->add_steps();
    // Lanes leave little to the serial reader, unless the scan trickles in.
    if (is_large && (!entropy::has_lanes || !input.has(enough))) tables_->add_pairs();
  }
  return entropy::ScanTables::from(*tables_, scan).value();
}

}  // namespace jfif::codec
