#include "entropy/progressive/progressive_reader.hpp"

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
  return cursor.read<true>(stretch.offsets.size() / in_mcu, [&](BitReader& reader, std::size_t mcu) {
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

/// Takes the next stretch at once if its blocks are known to be empty. A few bytes can say that of thousands.
template <class Kind>
bool pass_empty_stretch(Kind& kind, ScanCursor& cursor, const Stretch& stretch) {
  if constexpr (std::is_base_of_v<AcScan, Kind>) {
    const std::span offsets = stretch.offsets;
    if (kind.empty_blocks >= offsets.size() &&
        kind.needs_no_bits({stretch.nonzero + offsets.front(), offsets.back() - offsets.front() + 1})) {
      kind.empty_blocks -= offsets.size();
      cursor.advance(offsets.size(), cursor.bit());
      return true;
    }
  }
  return false;
}

/// Where the good MCUs of a stretch end, and whether those were all.
struct Progress {
  std::size_t mcu;
  bool is_whole;
};

/// Reads stretch after stretch, until one meets damage or the input's end, or is the last.
template <bool Counts, class Kind>
Progress read_stretches(Kind& kind, ScanCursor& cursor, const Scan& scan, const ScanOrder& order, Stretch all,
                        const ScanContext& context) {
  constexpr std::size_t longest_stretch = RefineAc<false>::most_blocks;
  const std::size_t in_mcu = scan.blocks_in_mcu();
  const std::size_t across = scan.mcus_across;
  for (std::size_t row = cursor.mcu() / across, column = cursor.mcu() % across;;) {
    if (cursor.at_interval_start()) kind.restart();
    if (column == 0) context.workspace.throw_if_cancelled();
    const std::size_t first = cursor.mcu();
    const std::size_t row_start = order.row_start(row);
    const std::size_t most = std::min(std::min(across - column, longest_stretch - column % longest_stretch),
                                      cursor.mcus_left_in_interval());
    const Stretch stretch{all.blocks + row_start, all.nonzero + row_start,
                          all.offsets.subspan(column * in_mcu, most * in_mcu), all.member_of_block};
    std::size_t count = most;
    if (!pass_empty_stretch(kind, cursor, stretch)) {
      count = read_stretch<Counts>(kind, cursor, stretch, context);
      if constexpr (std::is_base_of_v<AcScan, Kind>) kind.flush(context.kernels);
    }
    if (count != most || cursor.is_waiting() || cursor.mcu() != first + most || cursor.mcus_wanted() == 0 ||
        !cursor.has_whole_mcu()) {
      return {first + count, count == most};
    }
    kind.report_to(cursor);
    column = column + most == across ? 0 : column + most;
    row += column == 0 ? 1 : 0;
  }
}

template <class Kind>
Resumable<> read_scan(Kind& kind, ScanContext context, const Scan& scan, std::span<Block> blocks,
                      std::span<std::uint64_t> nonzero) {
  constexpr std::size_t window_size = 64 << 10;
  const ScanOrder order(context.frame, scan);
  const Stretch all{blocks.data(), nonzero.data(), order.offsets(), scan.member_of_block};
  ScanCursor cursor(context, scan, window_size);
  kind.forgives = cursor.is_forgiving();
  while (cursor.mcus_wanted() != 0) {
    // An MCU changes its blocks, so it cannot be tried and then read again.
    while (!cursor.has_whole_mcu()) co_await more_input;
    const Progress progress = context.count_bits
                                  ? read_stretches<true>(kind, cursor, scan, order, all, context)
                                  : compiled_for(context.kernels.isa, [&] {
                                      return read_stretches<false>(kind, cursor, scan, order, all, context);
                                    });
    while (!cursor.resume()) co_await more_input;
    if (cursor.mcu() != progress.mcu) {  // What a broken block did is part of the damage.
      kind.restart();
      static_cast<Oddities&>(kind) = {.forgives = kind.forgives, .has_bad_code = kind.has_bad_code};
    }
    // Not where the window ends, which depends on how the bytes arrive.
    if (progress.is_whole) kind.report_to(cursor);
  }
  if (!cursor.done()) {
    co_await cursor.skip_rest();
    co_return;
  }
  kind.restart();
  kind.report_to(cursor);
}

}  // namespace

Resumable<> ProgressiveReader::read(ScanContext context, const Scan& scan) {
  const bool is_first = scan.approximation_high == 0;
  const auto read_as = [&](auto& kind) {
    return read_scan(kind, std::move(context), scan, blocks_, nonzero_.span());
  };
  if (scan.spectral_start == 0)
    return is_first ? read_as(kind_.emplace<FirstDc>(scan)) : read_as(kind_.emplace<RefineDc>(scan));
  if (is_first) return read_as(kind_.emplace<FirstAc>(scan));
  return deposits_quickly(context.kernels.isa) ? read_as(kind_.emplace<RefineAc<true>>(scan))
                                               : read_as(kind_.emplace<RefineAc<false>>(scan));
}

}  // namespace jfif::entropy
