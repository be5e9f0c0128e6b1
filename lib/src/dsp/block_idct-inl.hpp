// The full-size inverse DCT for AVX-512, whose shuffles reach across a whole block. So each block keeps its own
// vectors, and a pass gathers its inputs straight from wherever they lie. The arithmetic is that of
// inverse_dct-inl.hpp.

#if HWY_TARGET == HWY_AVX3_DL
HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// A pass transforms `Lines` rows or columns: 8, or 4 when the others are zero. Each 32-bit element works out one
/// sample of one line. So a vector has 16 / Lines of a line's first four samples, and a second has those that
/// mirror them.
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

/// For each of 32 elements, where in two vectors frequency `Pair` of its line lies before the first or the second
/// pass. `Columns` is how many lines the first has.
template <std::size_t Columns, bool IsFirst, std::size_t Pair>
alignas(64) inline constexpr WordPattern pass_inputs = word_pattern([](std::size_t i) -> std::size_t {
  const std::size_t frequency = paired[2 * Pair + i % 2];
  return IsFirst ? zigzag_index[8 * frequency + PassLayout<Columns>::line_of(i / 2)]
                 : PassLayout<Columns>::packed_at(frequency, PassLayout<8>::line_of(i / 2));
});

template <std::size_t Lines, std::size_t Vector, std::size_t Pair>
alignas(64) inline constexpr WordPattern pass_weights = word_pattern([](std::size_t i) {
  return full_idct_weights[PassLayout<Lines>::sample_of(Vector, i / 2)][paired[2 * Pair + i % 2]];
});

using TwoVectors = std::array<I16, 2>;

/// Samples and their mirrors by turns, not yet shifted.
template <std::size_t Columns, bool IsFirst>
HWY_INLINE std::array<I32, 4> block_pass(const TwoVectors& in) {
  constexpr std::size_t lines = IsFirst ? Columns : 8;
  std::array<I16, Columns / 2> pairs;
  unroll<Columns / 2>([&](auto p) JFIF_INLINE_LAMBDA {
    const std::uint16_t* indices = pass_inputs<Columns, IsFirst, p>.data();
    pairs[p] = Columns == 4 ? pick_words(in[0], indices) : pick_words(in[0], in[1], indices);
  });
  std::array<I32, 4> out{};
  unroll<PassLayout<lines>::vectors>([&](auto v) JFIF_INLINE_LAMBDA {
    const auto weights = [](const WordPattern& pattern)
                             JFIF_INLINE_LAMBDA { return hn::BitCast(i16, hn::Load(u16, pattern.data())); };
    I32 even = multiply_add_pairs(hn::Set(i32, IsFirst ? idct_column_bias : idct_row_bias), pairs[0],
                                  weights(pass_weights<lines, v, 0>));
    I32 odd = multiply_pairs(pairs[1], weights(pass_weights<lines, v, 1>));
    if constexpr (Columns == 8) {
      even = multiply_add_pairs(even, pairs[2], weights(pass_weights<lines, v, 2>));
      odd = multiply_add_pairs(odd, pairs[3], weights(pass_weights<lines, v, 3>));
    }
    out[2 * v] = even + odd;
    out[2 * v + 1] = even - odd;
  });
  return out;
}

/// The second pass's samples as bytes. The one at (x, y) is at block_byte_at(x, y).
HWY_INLINE U8 block_bytes(const std::array<I32, 4>& samples) {
  alignas(64) static constexpr WordPattern high_halves = word_pattern([](std::size_t i) { return 2 * i + 1; });
  const auto descaled = [&](std::size_t v) JFIF_INLINE_LAMBDA {
    const I16 both = pick_words(hn::BitCast(i16, samples[2 * v]), hn::BitCast(i16, samples[2 * v + 1]), high_halves.data());
    return hn::ShiftRight<idct_row_shift - 16>(both);
  };
  return pack(descaled(0), descaled(1));
}

constexpr std::size_t block_byte_at(std::size_t x, std::size_t y) {
  const std::size_t sample = std::min(x, 7 - x);
  return (x / 4 * 2 + sample % 2) * 16 + sample / 2 * 8 + y;
}

template <std::size_t Columns>
HWY_INLINE void inverse_four(const std::array<const Block*, 4>& blocks, const Block& steps, std::uint8_t* samples,
                             std::size_t stride) {
  // Stage by stage, so that the blocks fill each other's waits.
  std::array<TwoVectors, 4> between{};
  unroll<4>([&](auto b) JFIF_INLINE_LAMBDA {
    TwoVectors coefficients{};
    unroll<Columns / 4>([&](auto v) JFIF_INLINE_LAMBDA {
      coefficients[v] = hn::Load(i16, blocks[b]->data() + 32 * v) * hn::Load(i16, steps.data() + 32 * v);
    });
    const std::array<I32, 4> columns = block_pass<Columns, true>(coefficients);
    unroll<Columns / 4>([&](auto v) JFIF_INLINE_LAMBDA {
      between[b][v] = pack(hn::ShiftRight<idct_column_shift>(columns[2 * v]),
                           hn::ShiftRight<idct_column_shift>(columns[2 * v + 1]));
    });
  });
  std::array<U8, 4> bytes;
  unroll<4>([&](auto b) JFIF_INLINE_LAMBDA { bytes[b] = block_bytes(block_pass<Columns, false>(between[b])); });

  // Each cell gets one row of two blocks.
  static constexpr auto side_by_side =
      byte_pattern<128>([](std::size_t i) { return i / 8 % 2 * 64 + block_byte_at(i % 8, i / 16); });
  unroll<2>([&](auto half) JFIF_INLINE_LAMBDA {
    const auto rows = [&](std::size_t b) JFIF_INLINE_LAMBDA {
      return hn::BitCast(i16, pick_bytes(bytes[b], bytes[b + 1], &side_by_side[64 * half]));
    };
    store_cell_pairs(rows(0), rows(2), [&](std::size_t c) { return samples + (4 * half + c) * stride; });
  });
}

inline void inverse_row_by_blocks(const Block* blocks, std::span<const std::uint32_t> offsets, const Block& steps,
                                  std::uint8_t* samples, std::size_t stride, Bytes upcoming) {
  alignas(64) static constexpr WordPattern is_high =
      word_pattern([](std::size_t k) { return (natural_index[k] & 044) != 0 ? 0xFFFF : 0; });
  Prefetcher prefetcher(upcoming, ceil_div(offsets.size(), 4));
  for (std::size_t first = 0; first < offsets.size(); first += 4) {
    prefetcher.advance();
    const std::array<const Block*, 4> four = tile_blocks(blocks, offsets, first);
    const auto any = [&](std::size_t k) JFIF_INLINE_LAMBDA {
      const auto at = [&](std::size_t b) JFIF_INLINE_LAMBDA { return hn::Load(i16, four[b]->data() + k); };
      return hn::Or3(at(0), at(1), at(2)) | at(3);
    };
    const I16 high = hn::OrAnd(any(32), any(0), hn::BitCast(i16, hn::Load(u16, is_high.data())));
    if (hn::AllTrue(i16, high == hn::Zero(i16))) {
      inverse_four<4>(four, steps, samples + 8 * first, stride);
    } else {
      inverse_four<8>(four, steps, samples + 8 * first, stride);
    }
  }
}

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
