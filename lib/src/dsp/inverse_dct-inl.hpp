// Dequantization and the inverse DCT. Each pass is a matrix product, two frequencies to a multiplication.

#include "dsp/block_idct-inl.hpp"
#include "dsp/block_order-inl.hpp"
#include "dsp/colour-inl.hpp"
#include "simd/pair_ops-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// Vectors 0 to 3 hold the pairs of rows for four columns, and 4 to 7 for the other four.
inline constexpr Order pairs_from_zigzag = byte_pattern<64>([](std::size_t i) {
  const std::size_t row = paired[i / 8 % 4 * 2 + (pairs_are_adjacent ? i % 2 : i % 8 / 4)];
  const std::size_t column = paired[i / 32 * 4 + (pairs_are_adjacent ? i % 8 / 2 : i % 4)];
  return zigzag_index[8 * row + column];
});

template <unsigned Size, std::size_t Sample, std::size_t Pair>
using WeightsOf = PairWeights<idct_weights(Size)[Sample], paired[2 * Pair], paired[2 * Pair + 1]>;

/// Four transforms in each cell, not yet shifted. With `LowOnly`, the last two vectors of pairs are known to
/// be zero.
template <unsigned Size, bool LowOnly, int Bias>
HWY_INLINE std::array<I32, 8> inverse_pass(const std::array<I16, 4>& pairs) {
  std::array<I32, 8> out;
  unroll<8 - Size>([&](auto i) JFIF_INLINE_LAMBDA { out[Size + i] = hn::Zero(i32); });
  unroll<Size / 2>([&](auto sample) JFIF_INLINE_LAMBDA {
    I32 even = WeightsOf<Size, sample, 0>::add(hn::Set(i32, Bias), pairs[0]);
    I32 odd = WeightsOf<Size, sample, 1>::of(pairs[1]);
    if constexpr (!LowOnly) {
      even = WeightsOf<Size, sample, 2>::add(even, pairs[2]);
      odd = WeightsOf<Size, sample, 3>::add(odd, pairs[3]);
    }
    out[sample] = even + odd;
    out[Size - 1 - sample] = even - odd;
  });
  return out;
}

/// Four columns of four rows to bytes, row by row in each cell.
HWY_INLINE U32 pack_square(I32 a, I32 b, I32 c, I32 d) {
  static constexpr Shuffle by_rows = byte_pattern<16>([](std::size_t i) {
    return pairs_are_adjacent ? i % 4 / 2 * 8 + i / 4 * 2 + i % 2 : i % 4 * 4 + i / 4;
  });
  return hn::BitCast(
      u32,
      shuffle(pack(shift_into_pairs<idct_row_shift>(a, b), shift_into_pairs<idct_row_shift>(c, d)), by_rows));
}

/// Each cell holds eight samples of one row and then eight of the next.
HWY_INLINE void store_two_rows(U32 cells_of_rows, std::uint8_t* samples, std::size_t stride) {
  const U8 rows = separate_halves(hn::BitCast(u8, cells_of_rows));
  hn::StoreU(hn::LowerHalf(rows), half_u8, samples);
  hn::StoreU(hn::UpperHalf(half_u8, rows), half_u8, samples + stride);
}

/// Each cell holds four rows of four samples, of which the top left `Size` by `Size` are wanted.
template <unsigned Size>
HWY_INLINE void store_squares(U32 squares, std::uint8_t* samples, std::size_t stride) {
  std::array<std::uint8_t, vector_bytes> rows;
#if HWY_TARGET == HWY_AVX3_DL
  static constexpr auto by_rows =
      byte_pattern<64>([](std::size_t i) { return i % 16 / Size % 4 * 16 + i / 16 * 4 + i % Size; });
  hn::StoreU(shuffle(hn::BitCast(u8, squares), by_rows), u8, rows.data());
  unroll<Size>([&](auto y)
                   JFIF_INLINE_LAMBDA { std::memcpy(samples + y * stride, &rows[16 * y], cells * Size); });
#else
  store_bytes(squares, rows.data());
  unroll<Size * cells>([&](auto i) JFIF_INLINE_LAMBDA {
    std::memcpy(samples + i / cells * stride + i % cells * Size, &rows[i % cells * 16 + i / cells * 4], Size);
  });
#endif
}

/// Stores up to four rows, given as columns.
template <unsigned Size>
HWY_INLINE void store_rows(const std::array<I32, 8>& x, std::uint8_t* samples, std::size_t stride) {
  const U32 left = pack_square(x[0], x[1], x[2], x[3]);
  if constexpr (Size == 8) {
    const U32 right = pack_square(x[4], x[5], x[6], x[7]);
    store_two_rows(hn::InterleaveLower(u32, left, right), samples, stride);
    store_two_rows(hn::InterleaveUpper(u32, left, right), samples + 2 * stride, stride);
  } else {
    store_squares<Size>(left, samples, stride);
  }
}

template <unsigned Size, bool LowOnly>
HWY_INLINE void inverse_tile(const Tile& tile, const Tile& steps, std::uint8_t* samples, std::size_t stride) {
  const auto columns = [&](std::size_t i) JFIF_INLINE_LAMBDA {
    return inverse_pass<Size, LowOnly, idct_column_bias>({tile[i] * steps[i], tile[i + 1] * steps[i + 1],
                                                          tile[i + 2] * steps[i + 2],
                                                          tile[i + 3] * steps[i + 3]});
  };
  const std::array<I32, 8> left = columns(0);
  const std::array<I32, 8> right = LowOnly ? left : columns(4);
  const auto row = [&](std::size_t y)
                       JFIF_INLINE_LAMBDA { return shift_and_pack<idct_column_shift>(left[y], right[y]); };
  unroll<(Size + 3) / 4>([&](auto half) JFIF_INLINE_LAMBDA {
    constexpr std::size_t y = 4 * half;
    const std::array<I16, 4> rows = pair_columns(row(y), row(y + 1), row(y + 2), row(y + 3));
    store_rows<Size>(inverse_pass<Size, LowOnly, idct_row_bias>(rows), samples + y * stride, stride);
  });
}

/// Which frequencies a tile's blocks have between them.
enum class Detail : std::uint8_t { only_dc, low, any };

inline constexpr Block is_high =
    block_of([](std::size_t k) { return natural_index[k] % 8 > 3 || natural_index[k] / 8 > 3 ? -1 : 0; });
inline constexpr Block is_ac = block_of([](std::size_t k) { return k != 0 ? -1 : 0; });

HWY_INLINE Detail detail_of(const std::array<const Block*, cells>& blocks) {
  I16 high = hn::Zero(i16);
  I16 ac = hn::Zero(i16);
  unroll<64 / elements16>([&](auto part) JFIF_INLINE_LAMBDA {
    constexpr std::size_t k = part * elements16;
    I16 any = hn::Zero(i16);
    unroll<cells>([&](auto c) JFIF_INLINE_LAMBDA { any |= hn::Load(i16, blocks[c]->data() + k); });
    constexpr bool has_low = k <= zigzag_index[8 * 3 + 3];
    high |= has_low ? any & hn::Load(i16, &is_high[k]) : any;
    if constexpr (has_low) ac |= k == 0 ? any & hn::Load(i16, is_ac.data()) : any;
  });
  if (!hn::AllTrue(i16, high == hn::Zero(i16))) return Detail::any;
  return hn::AllTrue(i16, ac == hn::Zero(i16)) ? Detail::only_dc : Detail::low;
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

template <unsigned Size, bool LowOnly>
HWY_INLINE void transform_tile(const std::array<const Block*, cells>& blocks,
                               [[maybe_unused]] const Block& steps, const Tile& factors,
                               std::uint8_t* samples, std::size_t stride) {
#if HWY_TARGET == HWY_AVX3_DL
  if constexpr (Size == 8) return inverse_blocks<(LowOnly ? 4 : 8)>(blocks, steps, samples, stride);
#endif
  inverse_tile<Size, LowOnly>(load_tile<pairs_from_zigzag>(blocks), factors, samples, stride);
}

template <std::size_t Places>
HWY_INLINE void clear_tile(const std::array<Block*, cells>& blocks) {
  unroll<cells * Places / elements16>([&](auto i) JFIF_INLINE_LAMBDA {
    hn::Store(hn::Zero(i16), i16, blocks[i * elements16 / Places]->data() + i * elements16 % Places);
  });
}

template <unsigned Size>
void inverse_row(const BlockRow& row, const Block& steps, std::uint8_t* samples, std::size_t stride,
                 Bytes upcoming) {
  const auto [blocks, offsets, to_clear] = row;
  const Tile factors = load_table<pairs_from_zigzag>(steps);
  Prefetcher prefetcher(upcoming, ceil_div(offsets.size(), cells));
  for (std::size_t first = 0; first < offsets.size(); first += cells, samples += Size * cells) {
    prefetcher.advance();
    const std::array<const Block*, cells> some = tile_blocks(blocks, offsets, first);
    const Detail detail = detail_of(some);
    if (detail == Detail::only_dc) {
      fill_flat<Size>(some, steps, samples, stride);
    } else if (detail == Detail::low) {
      transform_tile<Size, true>(some, steps, factors, samples, stride);
      if (to_clear != nullptr) clear_tile<32>(tile_blocks(to_clear, offsets, first));
    } else {
      transform_tile<Size, false>(some, steps, factors, samples, stride);
      if (to_clear != nullptr) clear_tile<64>(tile_blocks(to_clear, offsets, first));
    }
  }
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
