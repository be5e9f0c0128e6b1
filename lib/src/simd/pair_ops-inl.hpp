// Sums of products, two 16-bit numbers to each 32-bit result. Each cell holds four such pairs. x86 and
// WebAssembly multiply adjacent elements, and NEON half a vector at a time:
//
//     x86    a0 b0 a1 b1 a2 b2 a3 b3
//     NEON   a0 a1 a2 a3 b0 b1 b2 b3

#include "simd/ops-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::simd::HWY_NAMESPACE {

inline constexpr bool pairs_are_adjacent = target_isa != Isa::neon;

/// Gives a * Weights[A] + b * Weights[B] for each pair.
template <std::array<std::int16_t, 8> Weights, std::size_t A, std::size_t B>
class PairWeights {
 public:
#ifndef JFIF_NEON
  static HWY_INLINE I32 of(I16 pairs) { return multiply_pairs(pairs, weights()); }
  static HWY_INLINE I32 add(I32 sum, I16 pairs) { return multiply_add_pairs(sum, pairs, weights()); }

 private:
  static HWY_INLINE I16 weights() {
    return hn::BitCast(i16, hn::Set(i32, Weights[B] * 65536 + (Weights[A] & 0xFFFF)));
  }
#else
  static HWY_INLINE I32 of(I16 pairs) {
    return add_second(vmull_laneq_s16(vget_low_s16(pairs.raw), vld1q_s16(Weights.data()), A), pairs);
  }
  static HWY_INLINE I32 add(I32 sum, I16 pairs) {
    return add_second(vmlal_laneq_s16(sum.raw, vget_low_s16(pairs.raw), vld1q_s16(Weights.data()), A), pairs);
  }

 private:
  static HWY_INLINE I32 add_second(int32x4_t sum, I16 pairs) {
    return I32(vmlal_high_laneq_s16(sum, pairs.raw, vld1q_s16(Weights.data()), B));
  }
#endif
};

/// Pairs of a >> Shift and b >> Shift.
template <int Shift>
  requires(Shift > 17)
HWY_INLINE I16 shift_into_pairs(I32 a, I32 b) {
#ifdef JFIF_X86
  // Shifts and shuffles compete for the same ports, so a blend and a multiplication do most of it.
  const I16 high_halves = hn::OddEven(hn::BitCast(i16, b), hn::BitCast(i16, hn::ShiftRight<16>(a)));
  return hn::MulHigh(high_halves, hn::Set(i16, 1 << (32 - Shift)));
#elif defined(JFIF_WASM)
  return hn::OddEven(hn::BitCast(i16, hn::ShiftRight<Shift - 16>(b)),
                     hn::BitCast(i16, hn::ShiftRight<Shift>(a)));
#else
  return hn::ShiftRight<Shift - 16>(hn::ConcatOdd(i16, hn::BitCast(i16, b), hn::BitCast(i16, a)));
#endif
}

/// From four rows of eight: pairs of columns 0 and 1, of 2 and 3, and so on.
HWY_INLINE std::array<I16, 4> pair_columns(I16 a, I16 b, I16 c, I16 d) {
#ifndef JFIF_NEON
  return transpose_pairs(a, b, c, d);
#else
  const auto zip = [](I16 x, I16 y) JFIF_INLINE_LAMBDA {
    return std::array{hn::InterleaveLower(i16, x, y), hn::InterleaveUpper(i16, x, y)};
  };
  const std::array ac = zip(a, c);
  const std::array bd = zip(b, d);
  const std::array left = zip(ac[0], bd[0]);
  const std::array right = zip(ac[1], bd[1]);
  return {left[0], left[1], right[0], right[1]};
#endif
}

}  // namespace jfif::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
