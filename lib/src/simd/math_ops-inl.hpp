// Products and narrowing that change the width of elements.

#if defined(JFIF_MATH_OPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef JFIF_MATH_OPS_INL
#undef JFIF_MATH_OPS_INL
#else
#define JFIF_MATH_OPS_INL
#endif

#include "simd/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::simd::HWY_NAMESPACE {

/// a[2i] * b[2i] + a[2i + 1] * b[2i + 1]
HWY_INLINE I32 multiply_pairs(I16 a, I16 b) {
#ifdef JFIF_X86
  return I32{JFIF_X86(madd_epi16)(a.raw, b.raw)};
#elif defined(JFIF_WASM)
  return I32{wasm_i32x4_dot_i16x8(a.raw, b.raw)};
#else
  return I32(vpaddq_s32(vmull_s16(vget_low_s16(a.raw), vget_low_s16(b.raw)), vmull_high_s16(a.raw, b.raw)));
#endif
}

/// sum + multiply_pairs(a, b)
HWY_INLINE I32 multiply_add_pairs(I32 sum, I16 a, I16 b) {
#if HWY_TARGET == HWY_AVX3_DL
  JFIF_VPDPWSSD(sum.raw, a.raw, b.raw);
  return sum;
#else
  return sum + multiply_pairs(a, b);
#endif
}

/// v >> Shift, rounded. Adding the half must not overflow.
template <int Shift>
HWY_INLINE I16 shift_rounding(I16 v) {
#ifdef JFIF_WASM
  // Its rounding multiplication saturates, which takes five instructions on x86.
  return hn::ShiftRight<Shift>(v + hn::Set(i16, 1 << (Shift - 1)));
#elif defined(JFIF_NEON)
  return I16(vrshrq_n_s16(v.raw, Shift));
#else
  return hn::MulFixedPoint15(v, hn::Set(i16, 1 << (15 - Shift)));
#endif
}

/// a * b >> Shift, rounded. `b` is not negative.
template <int Shift>
  requires(Shift > 16)
HWY_INLINE I16 multiply_rounding(I16 a, I16 b) {
#ifdef JFIF_WASM
  // Engines spend twice as many instructions on widening multiplications.
  const I32 even = multiply_pairs(a, hn::OddEven(hn::Zero(i16), b));
  const I32 odd = multiply_pairs(a, hn::OddEven(b, hn::Zero(i16)));
  return shift_rounding<Shift - 16>(
      hn::OddEven(hn::BitCast(i16, odd), hn::BitCast(i16, hn::ShiftRight<16>(even))));
#elif defined(JFIF_NEON)
  return shift_rounding<Shift - 15>(I16(vqdmulhq_s16(a.raw, b.raw)));
#else
  return shift_rounding<Shift - 16>(hn::MulHigh(a, b));
#endif
}

#ifndef JFIF_NEON

/// bytes[2i] * first + bytes[2i + 1] * second, for small weights.
HWY_INLINE I16 weigh_pairs(U8 bytes, int first, int second) {
  const auto each = [](int value)
                        JFIF_INLINE_LAMBDA { return hn::Set(i16, static_cast<std::int16_t>(value)); };
#ifdef JFIF_X86
  return I16{JFIF_X86(maddubs_epi16)(bytes.raw, each(first + 256 * second).raw)};
#else
  return (hn::BitCast(i16, bytes) & each(255)) * each(first) +
         hn::BitCast(i16, hn::ShiftRight<8>(hn::BitCast(u16, bytes))) * each(second);
#endif
}

#endif

#ifdef JFIF_NEON

/// v << Shift
template <int Shift>
HWY_INLINE I16 widen_shifted(hn::Vec64<std::uint8_t> v) {
  return hn::BitCast(i16, U16(vshll_n_u8(v.raw, Shift)));
}

#endif

/// sum + v * 3
HWY_INLINE U16 add_thrice(U16 sum, U16 v) {
#ifdef JFIF_NEON
  return U16(vmlaq_u16(sum.raw, v.raw, opaque(vdupq_n_u16(3))));
#else
  return sum + v * hn::Set(u16, 3);
#endif
}

/// The lower or the upper half of each cell.
template <bool Upper>
HWY_INLINE U16 widen_half(U8 v) {
#ifdef JFIF_NEON
  return U16(Upper ? vmovl_high_u8(v.raw) : vmovl_u8(vget_low_u8(v.raw)));
#elif defined(JFIF_WASM)
  return U16{Upper ? wasm_u16x8_extend_high_u8x16(v.raw) : wasm_u16x8_extend_low_u8x16(v.raw)};
#else
  return hn::BitCast(
      u16, Upper ? hn::InterleaveUpper(u8, v, hn::Zero(u8)) : hn::InterleaveLower(u8, v, hn::Zero(u8)));
#endif
}

/// a * first + b * second, for the lower or the upper half of each cell. The weights are 0 to 64.
template <bool Upper>
HWY_INLINE U16 weigh(U8 a, U8 b, std::uint8_t first, std::uint8_t second) {
#ifdef JFIF_X86
  return hn::BitCast(
      u16, weigh_pairs(Upper ? hn::InterleaveUpper(u8, a, b) : hn::InterleaveLower(u8, a, b), first, second));
#elif defined(JFIF_WASM)
  return widen_half<Upper>(a) * hn::Set(u16, first) + widen_half<Upper>(b) * hn::Set(u16, second);
#else
  if constexpr (Upper)
    return U16(vmlal_high_u8(vmull_high_u8(a.raw, vdupq_n_u8(first)), b.raw, vdupq_n_u8(second)));
  return U16(vmlal_u8(vmull_u8(vget_low_u8(a.raw), vget_low_u8(vdupq_n_u8(first))), vget_low_u8(b.raw),
                      vget_low_u8(vdupq_n_u8(second))));
#endif
}

/// (a - 128) * first + (b - 128) * second, for the lower or the upper half of each cell. The weights are 0 to
/// 127, and with NEON may be negative.
template <bool Upper>
HWY_INLINE I16 weigh_centred(U8 a, U8 b, std::int8_t first, std::int8_t second) {
  a ^= hn::Set(u8, 128);
  b ^= hn::Set(u8, 128);
#ifdef JFIF_X86
  const U8 pairs = Upper ? hn::InterleaveUpper(u8, a, b) : hn::InterleaveLower(u8, a, b);
  return I16{
      JFIF_X86(maddubs_epi16)(hn::Set(i16, static_cast<std::int16_t>(first + 256 * second)).raw, pairs.raw)};
#elif defined(JFIF_WASM)
  const auto half = [](U8 v) JFIF_INLINE_LAMBDA {
    return I16{Upper ? wasm_i16x8_extend_high_i8x16(v.raw) : wasm_i16x8_extend_low_i8x16(v.raw)};
  };
  return half(a) * hn::Set(i16, first) + half(b) * hn::Set(i16, second);
#else
  const int8x16_t x = vreinterpretq_s8_u8(first != 0 ? a.raw : b.raw);
  const int8x16_t y = vreinterpretq_s8_u8(b.raw);
  const int8x16_t for_x = vdupq_n_s8(first != 0 ? first : second);
  const int8x16_t for_y = vdupq_n_s8(second);
  const int16x8_t product = Upper ? vmull_high_s8(x, for_x) : vmull_s8(vget_low_s8(x), vget_low_s8(for_x));
  if (first == 0 || second == 0) return I16(product);
  return I16(Upper ? vmlal_high_s8(product, y, for_y)
                   : vmlal_s8(product, vget_low_s8(y), vget_low_s8(for_y)));
#endif
}

/// In each cell: a's elements and then b's, saturated.
HWY_INLINE I16 pack(I32 a, I32 b) {
#ifdef JFIF_X86
  return I16{JFIF_X86(packs_epi32)(a.raw, b.raw)};
#elif defined(JFIF_WASM)
  return I16{wasm_i16x8_narrow_i32x4(a.raw, b.raw)};
#else
  return I16(vqmovn_high_s32(vqmovn_s32(a.raw), b.raw));
#endif
}

/// In each cell: the sums of a's adjacent elements and then of b's. They must fit.
HWY_INLINE I16 add_pairs(I16 a, I16 b) {
#ifdef JFIF_NEON
  return I16(vpaddq_s16(a.raw, b.raw));
#else
  return pack(multiply_pairs(a, hn::Set(i16, 1)), multiply_pairs(b, hn::Set(i16, 1)));
#endif
}

HWY_INLINE U8 pack(I16 a, I16 b) {
#ifdef JFIF_X86
  return U8{JFIF_X86(packus_epi16)(a.raw, b.raw)};
#elif defined(JFIF_WASM)
  return U8{wasm_u8x16_narrow_i16x8(a.raw, b.raw)};
#else
  return U8(vqmovun_high_s16(vqmovun_s16(a.raw), b.raw));
#endif
}

#ifndef JFIF_X86

/// The high byte of each element of `a`, and after it that of `b`.
HWY_INLINE U8 zip_high_bytes(U16 a, U16 b) {
#ifdef JFIF_NEON
  return U8(vtrn2q_u8(hn::BitCast(u8, a).raw, hn::BitCast(u8, b).raw));
#else
  return hn::BitCast(u8, hn::OrAnd(hn::ShiftRight<8>(a), b, hn::Set(u16, 0xFF00)));
#endif
}

#endif

}  // namespace jfif::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
