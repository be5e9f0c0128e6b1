// The inverse DCT for NEON, which multiplies a vector of weights by any one element of another. So a pass
// takes its inputs from wherever they lie, and nothing is reordered or transposed. The arithmetic is that of
// pair_idct-inl.hpp.

#include "dsp/block_order-inl.hpp"
#include "simd/element_ops-inl.hpp"

#ifdef JFIF_NEON
HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// A transformed line has its first samples in the lower half of a vector, and their mirrors in the upper.
template <unsigned Size>
constexpr std::size_t element_of(std::size_t sample) {
  return sample < Size / 2 ? sample : 4 + (Size - 1 - sample);
}

template <unsigned Size>
class ElementIdct {
 public:
  HWY_INLINE explicit ElementIdct(const Block& steps) : steps_(steps) {
    unroll<8>([&](auto f) JFIF_INLINE_LAMBDA {
      weights_[f] = hn::LoadU(hn::Full64<std::int16_t>(), &by_frequency[4 * f]);
    });
  }

  /// Of `Columns` frequencies each way: 8, or 4 when the others are zero.
  template <std::size_t Columns>
  HWY_INLINE void transform(const Block& block, std::uint8_t* samples, std::size_t stride) const {
    Tile zigzag;
    unroll<Columns>([&](auto i) JFIF_INLINE_LAMBDA {
      zigzag[i] = hn::Load(i16, &block[8 * i]) * hn::Load(i16, &steps_[8 * i]);
    });
    Tile columns;
    unroll<Columns>([&](auto u) JFIF_INLINE_LAMBDA {
      const auto [even, odd] = sums<Columns, true, u>(zigzag);
      columns[u] = rounded_sums_and_differences<idct_column_shift>(even, odd);
    });
    const auto row = [&](auto y) JFIF_INLINE_LAMBDA {
      const auto [even, odd] = sums<Columns, false, decltype(y)::value>(columns);
      return high_sums_and_differences(even, odd);
    };
    unroll<Size / 2>([&](auto pair) JFIF_INLINE_LAMBDA {
      constexpr std::size_t y = 2 * pair;
      const U8 rows =
          shuffle(pack_centred<idct_row_shift - 16>(row(std::integral_constant<std::size_t, y>()),
                                                    row(std::integral_constant<std::size_t, y + 1>())),
                  in_order);
      const hn::FixedTag<std::uint8_t, Size> part;
      hn::StoreU(hn::Vec<decltype(part)>(hn::LowerHalf(rows).raw), part, samples + y * stride);
      hn::StoreU(hn::Vec<decltype(part)>(hn::UpperHalf(half_u8, rows).raw), part, samples + (y + 1) * stride);
    });
  }

 private:
  static constexpr auto by_frequency = [] {
    std::array<std::int16_t, 32> weights{};
    for (std::size_t i = 0; i < weights.size(); ++i) weights[i] = idct_weights(Size)[i % 4][i / 4];
    return weights;
  }();
  static constexpr Shuffle in_order =
      byte_pattern<16>([](std::size_t i) { return i / 8 * 8 + element_of<Size>(i % Size); });

  /// Over the even and over the odd frequencies: of a column in zigzag order, or of a row of transformed
  /// columns.
  template <std::size_t Frequencies, bool IsColumn, std::size_t Line>
  [[nodiscard]] HWY_INLINE std::array<I32, 2> sums(const Tile& tile) const {
    std::array<I32, 2> result;
    unroll<Frequencies>([&](auto f) JFIF_INLINE_LAMBDA {
      constexpr std::size_t at = IsColumn ? zigzag_index[8 * f + Line] : 8 * f + element_of<Size>(Line);
      if constexpr (f < 2) {
        result[f] = multiply_element<at % 8>(weights_[f], tile[at / 8]);
      } else {
        result[f % 2] = multiply_add_element<at % 8>(result[f % 2], weights_[f], tile[at / 8]);
      }
    });
    return result;
  }

  const Block& steps_;
  std::array<FourWeights, 8> weights_;
};

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
