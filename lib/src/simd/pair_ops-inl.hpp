// Sums of products, two adjacent 16-bit numbers to each 32-bit result. Each cell holds four such pairs.

#include "simd/ops-inl.hpp"

#ifndef JFIF_NEON
HWY_BEFORE_NAMESPACE();
namespace jfif::simd::HWY_NAMESPACE {

/// The second operand of multiply_pairs().
HWY_INLINE I16 each_pair(std::int16_t first, std::int16_t second) {
  return hn::BitCast(i16, hn::Set(i32, second * 65536 + (first & 0xFFFF)));
}

/// Pairs of a >> Shift and b >> Shift.
template <int Shift>
  requires(Shift > 17)
HWY_INLINE I16 shift_into_pairs(I32 a, I32 b) {
#ifdef JFIF_X86
  // Shifts and shuffles compete for the same ports, so a blend and a multiplication do most of it.
  const I16 high_halves = hn::OddEven(hn::BitCast(i16, b), hn::BitCast(i16, hn::ShiftRight<16>(a)));
  return hn::MulHigh(high_halves, hn::Set(i16, 1 << (32 - Shift)));
#else
  return hn::OddEven(hn::BitCast(i16, hn::ShiftRight<Shift - 16>(b)),
                     hn::BitCast(i16, hn::ShiftRight<Shift>(a)));
#endif
}

/// pack(a >> Shift, b >> Shift)
template <int Shift>
HWY_INLINE I16 shift_and_pack(I32 a, I32 b) {
  return pack(hn::ShiftRight<Shift>(a), hn::ShiftRight<Shift>(b));
}

}  // namespace jfif::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
