// The inverse DCT for x86 and WebAssembly. Each pass is a matrix product, two frequencies to a
// multiplication.

#include "dsp/block_order-inl.hpp"
#include "simd/pair_ops-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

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

#ifndef JFIF_NEON

/// Vectors 0 to 3 hold the pairs of rows for four columns, and 4 to 7 for the other four.
inline constexpr Order pairs_from_zigzag = byte_pattern<64>([](std::size_t i) {
  return zigzag_index[8 * paired[i / 8 % 4 * 2 + i % 2] + paired[i / 32 * 4 + i % 8 / 2]];
});

/// Four transforms in each cell, not yet shifted.
template <unsigned Size, std::size_t Columns, int Bias>
HWY_INLINE std::array<I32, 8> inverse_pass(const I16* pairs) {
  static constexpr IdctWeights weights = idct_weights(Size);
  const auto weights_of = [](std::size_t sample, std::size_t pair) JFIF_INLINE_LAMBDA {
    return each_pair(weights[sample][paired[2 * pair]], weights[sample][paired[2 * pair + 1]]);
  };
  std::array<I32, 8> out;
  unroll<8 - Size>([&](auto i) JFIF_INLINE_LAMBDA { out[Size + i] = hn::Zero(i32); });
  unroll<Size / 2>([&](auto sample) JFIF_INLINE_LAMBDA {
    I32 even = multiply_add_pairs(hn::Set(i32, Bias), pairs[0], weights_of(sample, 0));
    I32 odd = multiply_pairs(pairs[1], weights_of(sample, 1));
    if constexpr (Columns == 8) {
      even = multiply_add_pairs(even, pairs[2], weights_of(sample, 2));
      odd = multiply_add_pairs(odd, pairs[3], weights_of(sample, 3));
    }
    out[sample] = even + odd;
    out[Size - 1 - sample] = even - odd;
  });
  return out;
}

/// Four columns of four rows to bytes, row by row in each cell.
HWY_INLINE U32 pack_square(I32 a, I32 b, I32 c, I32 d) {
  static constexpr Shuffle by_rows =
      byte_pattern<16>([](std::size_t i) { return i % 4 / 2 * 8 + i / 4 * 2 + i % 2; });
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

/// Of `Columns` frequencies each way: 8, or 4 when the others are zero.
template <unsigned Size, std::size_t Columns>
class PairIdct {
 public:
  HWY_INLINE explicit PairIdct(const Block& steps) : steps_(load_table<pairs_from_zigzag>(steps)) {}

  /// Gives pairs of columns: of the upper four rows, and then of the lower four.
  HWY_INLINE void transform_columns(const std::array<const Block*, cells>& blocks, Tile& pairs) const {
    Tile tile = load_tile<pairs_from_zigzag>(blocks);
    unroll<8>([&](auto i) JFIF_INLINE_LAMBDA { tile[i] = tile[i] * steps_[i]; });
    const std::array<I32, 8> left = inverse_pass<Size, Columns, idct_column_bias>(tile.data());
    const std::array<I32, 8> right =
        Columns == 4 ? left : inverse_pass<Size, Columns, idct_column_bias>(&tile[4]);
    const auto row = [&](std::size_t y)
                         JFIF_INLINE_LAMBDA { return shift_and_pack<idct_column_shift>(left[y], right[y]); };
    unroll<(Size + 3) / 4>([&](auto half) JFIF_INLINE_LAMBDA {
      constexpr std::size_t y = 4 * half;
      const std::array<I16, 4> four = transpose_pairs(row(y), row(y + 1), row(y + 2), row(y + 3));
      unroll<Columns / 2>([&](auto i) JFIF_INLINE_LAMBDA { pairs[y + i] = four[i]; });
    });
  }

  static HWY_INLINE void transform_rows(const Tile& pairs, std::uint8_t* samples, std::size_t stride) {
    unroll<(Size + 3) / 4>([&](auto half) JFIF_INLINE_LAMBDA {
      store_rows<Size>(inverse_pass<Size, Columns, idct_row_bias>(&pairs[4 * half]),
                       samples + 4 * half * stride, stride);
    });
  }

 private:
  Tile steps_;
};

#endif

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
