#include "entropy/progressive/progressive_reader.hpp"

#include "entropy/progressive/progressive_ac.hpp"
#include "entropy/progressive/progressive_dc.hpp"
#include "simd/compiled_for.hpp"

namespace jfif::entropy {
namespace {

/// Some MCUs of one row.
struct Stretch {
  Block* blocks;
  std::uint64_t* nonzero;
  std::span<const std::uint32_t> offsets;  // Into both.
  Bytes member_of_block;
};

/// Returns how many MCUs were good.
template <bool Counts, class Kind>
std::size_t read_stretch(Kind& kind, ScanCursor& cursor, const Stretch stretch, const ScanContext& context) {
  constexpr bool is_ac = std::is_base_of_v<AcScan, Kind>;
  const std::size_t in_mcu = is_ac ? 1 : stretch.member_of_block.size();
  const std::uint32_t* offset = stretch.offsets.data();
  return cursor.read(stretch.offsets.size() / in_mcu, [&](BitReader& reader, std::size_t mcu) {
    for (std::size_t i = 0; i < in_mcu; ++i) {
      const std::size_t index = *offset++;
      const std::size_t start = reader.position();
      if constexpr (is_ac) {
        if (!kind.read(reader, stretch.blocks[index], stretch.nonzero[index])) return false;
      } else {
        if (!kind.read(reader, stretch.member_of_block[i], stretch.blocks[index])) return false;
      }
      if constexpr (Counts) context.count_bits(mcu * in_mcu + i, reader.position() - start);
    }
    return true;
  });
}

template <class Kind>
void read_scan(const ScanContext& context, const Scan& scan, std::span<Block> blocks,
               std::span<std::uint64_t> nonzero) {
  constexpr bool is_ac = std::is_base_of_v<AcScan, Kind>;
  constexpr std::size_t window_size = 64 << 10;
  Kind kind(scan);
  const ScanOrder order(context.frame, scan);
  const std::size_t in_mcu = scan.blocks_in_mcu();
  ScanCursor cursor(context, scan, window_size);
  while (cursor.mcus_wanted() != 0) {
    if (cursor.at_interval_start()) kind.restart();
    const std::size_t column = cursor.mcu() % scan.mcus_across;
    const std::size_t row_start = order.row_start(cursor.mcu() / scan.mcus_across);
    const std::size_t most =
        std::min({scan.mcus_across - column, cursor.mcus_left_in_interval(), RefineAc<false>::most_blocks});
    const std::span offsets = order.offsets().subspan(column * in_mcu, most * in_mcu);
    if constexpr (is_ac) {
      // A few bytes can call thousands of blocks empty, so a whole row of them must cost next to nothing.
      if (kind.empty_blocks >= most &&
          kind.needs_no_bits(
              nonzero.subspan(row_start + offsets.front(), offsets.back() - offsets.front() + 1))) {
        kind.empty_blocks -= most;
        cursor.advance(most, cursor.bit());
        continue;
      }
    }
    const std::size_t before = cursor.mcu();
    const Stretch stretch{&blocks[row_start], &nonzero[row_start], offsets, scan.member_of_block};
    const std::size_t count = context.count_bits
                                  ? read_stretch<true>(kind, cursor, stretch, context)
                                  : compiled_for(context.kernels.isa, [&] {
                                      return read_stretch<false>(kind, cursor, stretch, context);
                                    });
    if constexpr (is_ac) kind.flush(context.kernels);
    if (cursor.mcu() != before + count) {  // What a broken block did is part of the damage.
      kind.restart();
      static_cast<Oddities&>(kind) = {};
    }
    kind.report_to(cursor);
  }
  if (!cursor.done()) return cursor.skip_rest();
  kind.restart();
  kind.report_to(cursor);
}

}  // namespace

void ProgressiveReader::read(const ScanContext& context, const Scan& scan) {
  const bool is_first = scan.approximation_high == 0;
  const std::span nonzero = nonzero_.span();
  if (scan.spectral_start == 0) {
    is_first ? read_scan<FirstDc>(context, scan, blocks_, nonzero)
             : read_scan<RefineDc>(context, scan, blocks_, nonzero);
  } else if (is_first) {
    read_scan<FirstAc>(context, scan, blocks_, nonzero);
  } else {
    deposits_quickly(context.kernels.isa) ? read_scan<RefineAc<true>>(context, scan, blocks_, nonzero)
                                          : read_scan<RefineAc<false>>(context, scan, blocks_, nonzero);
  }
}

}  // namespace jfif::entropy
