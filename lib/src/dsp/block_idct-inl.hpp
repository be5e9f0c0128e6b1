// The full-size inverse DCT for AVX-512, whose shuffles reach across a whole block. So each block keeps its
// own vectors, and a pass gathers its inputs straight from wherever they lie. The arithmetic is that of
// pair_idct-inl.hpp.

#include "dsp/constants.hpp"
#include "dsp/kernels.hpp"
#include "simd/ops-inl.hpp"

#if HWY_TARGET == HWY_AVX3_DL
HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// A pass transforms `Lines` rows or columns: 8, or 4 when the others are zero. Each 32-bit element works out
/// one sample of one line. So a vector has 16 / Lines of a line's first four samples, and a second has those
/// that mirror them.
template <std::size_t Lines>
struct PassLayout {
  static constexpr std::size_t vectors = Lines / 4;

  static constexpr std::size_t line_of(std::size_t element) { return element % Lines; }
  static constexpr std::size_t sample_of(std::size_t vector, std::size_t element) {
    return (16 * vector + element) / Lines;
  }

  /// Where a sample lies once each vector is packed with its mirror, in 16-bit elements.
  static constexpr std::size_t packed_at(std::size_t line, std::size_t sample) {
    const std::size_t element = std::min(sample, 7 - sample) * Lines + line;
    return element / 4 * 8 + sample / 4 * 4 + element % 4;
  }
};

using WordPattern = std::array<std::uint16_t, 32>;

template <class Word>
constexpr WordPattern word_pattern(Word word) {
  WordPattern pattern{};
  for (std::size_t i = 0; i < pattern.size(); ++i) pattern[i] = static_cast<std::uint16_t>(word(i));
  return pattern;
}

/// For each of 32 elements, where in two vectors frequency `Pair` of its line lies before the first or the
/// second pass. `Columns` is how many lines the first has.
template <std::size_t Columns, bool IsFirst, std::size_t Pair>
alignas(64) static constexpr WordPattern pass_inputs = word_pattern([](std::size_t i) -> std::size_t {
  const std::size_t frequency = paired[2 * Pair + i % 2];
  return IsFirst ? zigzag_index[8 * frequency + PassLayout<Columns>::line_of(i / 2)]
                 : PassLayout<Columns>::packed_at(frequency, PassLayout<8>::line_of(i / 2));
});

template <std::size_t Lines, std::size_t Vector, std::size_t Pair>
alignas(64) static constexpr WordPattern pass_weights = word_pattern([](std::size_t i) {
  return full_idct_weights[PassLayout<Lines>::sample_of(Vector, i / 2)][paired[2 * Pair + i % 2]];
});

/// Something for each of a tile's blocks. They go through every stage together, and so fill each other's
/// waits.
template <class Item>
using ForEachBlock = std::array<Item, cells>;

template <class Make>
HWY_INLINE auto for_each_block(Make make) {
  return std::array{make(0), make(1), make(2), make(3)};
}

/// Gives finish(samples, their mirrors), neither yet shifted, for each vector of the layout.
template <std::size_t Columns, bool IsFirst, class Finish>
HWY_INLINE std::array<ForEachBlock<I16>, 2> block_pass(const std::array<ForEachBlock<I16>, 2>& in,
                                                       Finish finish) {
  constexpr std::size_t lines = IsFirst ? Columns : 8;
  constexpr std::size_t vectors = PassLayout<lines>::vectors;
  std::array<ForEachBlock<I32>, vectors> even;
  std::array<ForEachBlock<I32>, vectors> odd;
  unroll<Columns / 2>([&](auto p) JFIF_INLINE_LAMBDA {
    const std::uint16_t* indices = pass_inputs<Columns, IsFirst, p>.data();
    const ForEachBlock<I16> pairs = for_each_block([&](std::size_t b) JFIF_INLINE_LAMBDA {
      return Columns == 4 ? pick_words(in[0][b], indices) : pick_words(in[0][b], in[1][b], indices);
    });
    unroll<vectors>([&](auto v) JFIF_INLINE_LAMBDA {
      const I16 weights = hn::BitCast(i16, hn::Load(u16, pass_weights<lines, v, p>.data()));
      ForEachBlock<I32>& sums = p % 2 == 0 ? even[v] : odd[v];
      unroll<cells>([&](auto b) JFIF_INLINE_LAMBDA {
        if constexpr (p == 0) sums[b] = hn::Set(i32, IsFirst ? idct_column_bias : idct_row_bias);
        sums[b] = p == 1 ? multiply_pairs(pairs[b], weights) : multiply_add_pairs(sums[b], pairs[b], weights);
      });
    });
  });
  std::array<ForEachBlock<I16>, 2> out{};
  unroll<vectors * cells>([&](auto i) JFIF_INLINE_LAMBDA {
    constexpr std::size_t v = i / cells;
    constexpr std::size_t b = i % cells;
    out[v][b] = finish(even[v][b] + odd[v][b], even[v][b] - odd[v][b]);
  });
  return out;
}

/// Where a sample lies once the second pass is packed into bytes.
constexpr std::size_t block_byte_at(std::size_t x, std::size_t y) {
  const std::size_t sample = std::min(x, 7 - x);
  return (x / 4 * 2 + sample % 2) * 16 + sample / 2 * 8 + y;
}

template <std::size_t Columns>
HWY_INLINE void inverse_blocks(const ForEachBlock<const Block*>& blocks, const Block& steps,
                               std::uint8_t* samples, std::size_t stride) {
  const auto dequantized = [&](std::size_t k) JFIF_INLINE_LAMBDA {
    return for_each_block([&](std::size_t b) JFIF_INLINE_LAMBDA {
      return hn::Load(i16, blocks[b]->data() + k) * hn::Load(i16, &steps[k]);
    });
  };
  const auto columns = block_pass<Columns, true>(
      {dequantized(0), dequantized(32)},
      [](I32 a, I32 b) JFIF_INLINE_LAMBDA { return shift_and_pack<idct_column_shift>(a, b); });
  const auto rows = block_pass<Columns, false>(columns, [](I32 a, I32 b) JFIF_INLINE_LAMBDA {
    alignas(64) static constexpr WordPattern high_halves =
        word_pattern([](std::size_t i) { return 2 * i + 1; });
    return hn::ShiftRight<idct_row_shift - 16>(
        pick_words(hn::BitCast(i16, a), hn::BitCast(i16, b), high_halves.data()));
  });
  const ForEachBlock<U8> bytes =
      for_each_block([&](std::size_t b) JFIF_INLINE_LAMBDA { return pack(rows[0][b], rows[1][b]); });

  // Each cell gets one row of two blocks.
  static constexpr auto side_by_side =
      byte_pattern<128>([](std::size_t i) { return i / 8 % 2 * 64 + block_byte_at(i % 8, i / 16); });
  unroll<2>([&](auto half) JFIF_INLINE_LAMBDA {
    const auto two_blocks = [&](std::size_t b) JFIF_INLINE_LAMBDA {
      return hn::BitCast(i16, pick_bytes(bytes[b], bytes[b + 1], &side_by_side[64 * half]));
    };
    store_cell_pairs(two_blocks(0), two_blocks(2),
                     [&](std::size_t c) { return samples + (4 * half + c) * stride; });
  });
}

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
