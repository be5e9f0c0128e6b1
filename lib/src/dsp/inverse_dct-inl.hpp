// Dequantization and the inverse DCT of a row: finds how much detail each tile has, and does no more than
// that needs.

#include "dsp/pair_idct-inl.hpp"
// After it, as block_idct needs simd/pair_ops too, which can be included only once.
#include "dsp/block_idct-inl.hpp"
#include "dsp/colour-inl.hpp"
#include "dsp/element_idct-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

inline constexpr Block is_high =
    block_of([](std::size_t k) { return natural_index[k] % 8 > 3 || natural_index[k] / 8 > 3 ? -1 : 0; });
inline constexpr Block is_ac = block_of([](std::size_t k) { return k != 0 ? -1 : 0; });

/// Of all the tile's blocks together: the high frequencies, and the low ones other than DC.
HWY_INLINE std::array<I16, 2> detail_of(const std::array<const Block*, cells>& blocks) {
  I16 high = hn::Zero(i16);
  I16 ac = hn::Zero(i16);
  unroll<64 / elements16>([&](auto part) JFIF_INLINE_LAMBDA {
    constexpr std::size_t k = part * elements16;
    I16 any = hn::Zero(i16);
    unroll<cells>([&](auto c) JFIF_INLINE_LAMBDA { any |= hn::Load(i16, blocks[c]->data() + k); });
    constexpr bool has_low = k <= zigzag_index[8 * 3 + 3];
    if constexpr (k + elements16 > zigzag_index[8 * 4])
      high |= has_low ? any & hn::Load(i16, &is_high[k]) : any;
    if constexpr (has_low) ac |= k == 0 ? any & hn::Load(i16, is_ac.data()) : any;
  });
  return {high, ac};
}

/// What both passes come to, for any size, when a block has nothing but DC.
HWY_INLINE I16 sample_of_dc(I16 dc, const Block& steps) {
  return times(dc * hn::Set(i16, steps[0]), one_eighth) + hn::Set(i16, 128);
}

template <unsigned Size>
HWY_INLINE void fill_flat(const std::array<const Block*, cells>& blocks, const Block& steps,
                          std::uint8_t* samples, std::size_t stride) {
  const I16 firsts = hn::BitCast(i16, load_cells([&](std::size_t c) { return blocks[c]; }));
  const I16 flat = sample_of_dc(hn::Broadcast<0>(firsts), steps);
  if constexpr (Size == 8) {
    const auto row = hn::LowerHalf(separate_halves(pack(flat, flat)));
    unroll<8>([&](auto y) JFIF_INLINE_LAMBDA { hn::StoreU(row, half_u8, samples + y * stride); });
  } else {
    store_squares<Size>(hn::BitCast(u32, pack(flat, flat)), samples, stride);
  }
}

/// What a tile's blocks may be read with and written to. `first` is the tile's first block in the row.
template <unsigned Size>
struct RowOfTiles {
  [[nodiscard]] HWY_INLINE std::array<const Block*, cells> blocks(std::size_t first) const {
    return tile_blocks(row.blocks, row.offsets, first);
  }
  [[nodiscard]] HWY_INLINE std::uint8_t* corner(std::size_t first) const { return samples + Size * first; }

  template <std::size_t Columns>
  HWY_INLINE void clear(std::size_t first) const {
    if (row.to_clear == nullptr) return;
    const std::array<Block*, cells> some = tile_blocks(row.to_clear, row.offsets, first);
    constexpr std::size_t places = 8 * Columns;
    unroll<cells * places / elements16>([&](auto i) JFIF_INLINE_LAMBDA {
      hn::Store(hn::Zero(i16), i16, some[i * elements16 / places]->data() + i * elements16 % places);
    });
  }

  BlockRow row;
  const Block& steps;
  std::uint8_t* samples;
  std::size_t stride;
};

/// Tile by tile. transform(columns, first) does one that has more than DC.
template <unsigned Size, class Transform>
HWY_INLINE void inverse_in_order(const RowOfTiles<Size> tiles, Prefetcher prefetcher, Transform transform) {
  for (std::size_t first = 0; first < tiles.row.offsets.size(); first += cells) {
    prefetcher.advance();
    const auto [high, ac] = detail_of(tiles.blocks(first));
    if (has_any(high)) {
      transform(std::integral_constant<std::size_t, 8>(), first);
      tiles.template clear<8>(first);
    } else if (has_any(ac)) {
      transform(std::integral_constant<std::size_t, 4>(), first);
      tiles.template clear<4>(first);
    } else {
      fill_flat<Size>(tiles.blocks(first), tiles.steps, tiles.corner(first), tiles.stride);
    }
  }
}

#ifndef JFIF_NEON

/// The tiles of each kind together, a pass at a time. Both passes are a longer chain than a CPU can overlap
/// with the next.
template <unsigned Size>
HWY_INLINE void inverse_by_kind(const RowOfTiles<Size> tiles, Prefetcher prefetcher) {
  constexpr std::size_t batch = 32;
  for (std::size_t first = 0; first < tiles.row.offsets.size();) {
    std::array<std::array<std::uint16_t, batch>, 3> firsts;
    std::size_t flat = 0;
    std::size_t low = 0;
    std::size_t full = 0;
    for (const std::size_t end = std::min(first + batch * cells, tiles.row.offsets.size()); first < end;
         first += cells) {
      const auto [high, ac] = detail_of(tiles.blocks(first));
      const std::size_t is_full = has_any(high) ? 1 : 0;
      const std::size_t has_ac = has_any(high | ac) ? 1 : 0;
      firsts[0][flat] = firsts[1][low] = firsts[2][full] = static_cast<std::uint16_t>(first);
      flat += 1 - has_ac;
      low += has_ac - is_full;
      full += is_full;
    }
    for (const std::size_t each : std::span(firsts[0]).first(flat)) {
      prefetcher.advance();
      fill_flat<Size>(tiles.blocks(each), tiles.steps, tiles.corner(each), tiles.stride);
    }
    std::array<Tile, batch> pairs;
    unroll<2>([&](auto kind) JFIF_INLINE_LAMBDA {
      constexpr std::size_t columns = 4 << kind;
      const std::span some = std::span(firsts[1 + kind]).first(kind == 0 ? low : full);
      if (some.empty()) return;
      const PairIdct<Size, columns> idct(tiles.steps);
      for (std::size_t i = 0; i < some.size(); ++i) {
        prefetcher.advance();
        idct.transform_columns(tiles.blocks(some[i]), pairs[i]);
        tiles.template clear<columns>(some[i]);
      }
      for (std::size_t i = 0; i < some.size(); ++i)
        idct.transform_rows(pairs[i], tiles.corner(some[i]), tiles.stride);
    });
  }
}

#endif

template <unsigned Size>
void inverse_row(const BlockRow& row, const Block& steps, std::uint8_t* samples, std::size_t stride,
                 Bytes upcoming) {
  const RowOfTiles<Size> tiles{row, steps, samples, stride};
  const Prefetcher prefetcher(upcoming, ceil_div(row.offsets.size(), cells));
#ifdef JFIF_NEON
  const ElementIdct<Size> idct(steps);
  inverse_in_order(tiles, prefetcher, [&](auto columns, std::size_t first) JFIF_INLINE_LAMBDA {
    idct.template transform<columns>(*tiles.blocks(first)[0], tiles.corner(first), stride);
  });
#else
#if HWY_TARGET == HWY_AVX3_DL
  if constexpr (Size == 8) {
    return inverse_in_order(tiles, prefetcher, [&](auto columns, std::size_t first) JFIF_INLINE_LAMBDA {
      inverse_blocks<columns>(tiles.blocks(first), steps, tiles.corner(first), stride);
    });
  }
#endif
  inverse_by_kind(tiles, prefetcher);
#endif
}

/// A block's one sample is its DC value.
inline void inverse_row_of_dc(const Block* blocks, std::span<const std::uint32_t> offsets, const Block& steps,
                              std::uint8_t* samples) {
  alignas(64) std::array<std::int16_t, max_blocks_in_piece + elements16> values;
  assert(offsets.size() <= max_blocks_in_piece);
  JFIF_UNROLL(4)
  for (std::size_t i = 0; i < offsets.size(); ++i) values[i] = blocks[offsets[i]][0];
  hn::StoreU(hn::Zero(i16), i16, &values[offsets.size()]);
  for (std::size_t i = 0; i < offsets.size(); i += elements16) {
    hn::StoreU(hn::DemoteTo(half_u8, sample_of_dc(hn::Load(i16, &values[i]), steps)), half_u8, samples + i);
  }
}

inline void inverse_dct(const BlockRow& row, const Block& steps, unsigned size, std::uint8_t* samples,
                        std::size_t stride, Bytes upcoming) {
  switch (size) {
    case 8: return inverse_row<8>(row, steps, samples, stride, upcoming);
    case 4: return inverse_row<4>(row, steps, samples, stride, upcoming);
    case 2: return inverse_row<2>(row, steps, samples, stride, upcoming);
    default: return inverse_row_of_dc(row.blocks, row.offsets, steps, samples);
  }
}

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
