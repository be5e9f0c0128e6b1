// Products of four weights with one element of a vector, which only NEON has as one instruction.

#include "simd/ops-inl.hpp"

#ifdef JFIF_NEON
HWY_BEFORE_NAMESPACE();
namespace jfif::simd::HWY_NAMESPACE {

using FourWeights = hn::Vec64<std::int16_t>;

template <std::size_t Element>
HWY_INLINE I32 multiply_element(FourWeights weights, I16 v) {
  return I32(vmull_laneq_s16(weights.raw, v.raw, Element));
}

template <std::size_t Element>
HWY_INLINE I32 multiply_add_element(I32 sum, FourWeights weights, I16 v) {
  return I32(vmlal_laneq_s16(sum.raw, weights.raw, v.raw, Element));
}

/// a + b and then a - b, shifted right with rounding, and saturated.
template <int Shift>
HWY_INLINE I16 rounded_sums_and_differences(I32 a, I32 b) {
  return I16(vqrshrn_high_n_s32(vqrshrn_n_s32((a + b).raw, Shift), (a - b).raw, Shift));
}

/// The high halves of a + b and then of a - b.
HWY_INLINE I16 high_sums_and_differences(I32 a, I32 b) {
  return I16(vsubhn_high_s32(vaddhn_s32(a.raw, b.raw), a.raw, b.raw));
}

/// pack() of (v >> Shift) + 128, with the shift rounded.
template <int Shift>
HWY_INLINE U8 pack_centred(I16 a, I16 b) {
  return U8(vreinterpretq_u8_s8(vqrshrn_high_n_s16(vqrshrn_n_s16(a.raw, Shift), b.raw, Shift))) ^
         hn::Set(u8, 128);
}

}  // namespace jfif::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
