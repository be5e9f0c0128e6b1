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

/// a * b >> 16
HWY_INLINE I16 multiply_high(I16 a, I16 b) {
#ifdef JFIF_WASM
  // Engines spend twice as many instructions on widening multiplications.
  const I32 even = multiply_pairs(a, hn::OddEven(hn::Zero(i16), b));
  const I32 odd = multiply_pairs(a, hn::OddEven(b, hn::Zero(i16)));
  return hn::OddEven(hn::BitCast(i16, odd), hn::BitCast(i16, hn::ShiftRight<16>(even)));
#else
  return hn::MulHigh(a, b);
#endif
}

/// v >> Shift, rounded. Adding the half must not overflow.
template <int Shift>
HWY_INLINE I16 shift_rounding(I16 v) {
#ifdef JFIF_WASM
  // Its rounding multiplication saturates, which takes five instructions on x86.
  return hn::ShiftRight<Shift>(v + hn::Set(i16, 1 << (Shift - 1)));
#else
  return hn::MulFixedPoint15(v, hn::Set(i16, 1 << (15 - Shift)));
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

#ifndef JFIF_X86

/// 3 * a[i] + b[i]
HWY_INLINE I16 thrice_plus(const std::uint8_t* a, const std::uint8_t* b) {
#ifdef JFIF_WASM
  return I16{wasm_u16x8_load8x8(a)} * hn::Set(i16, 3) + I16{wasm_u16x8_load8x8(b)};
#else
  return hn::BitCast(i16, U16(vmlal_u8(vmovl_u8(vld1_u8(b)), vld1_u8(a), vdup_n_u8(3))));
#endif
}

#endif

/// (a - 128) * first + (b - 128) * second, for the lower or the upper half of each cell. The weights are 0 to
/// 127.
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
  const auto half = [](U8 v) JFIF_INLINE_LAMBDA {
    return Upper ? vget_high_s8(vreinterpretq_s8_u8(v.raw)) : vget_low_s8(vreinterpretq_s8_u8(v.raw));
  };
  if (first == 0) return I16(vmull_s8(half(b), vdup_n_s8(second)));
  const int16x8_t product = vmull_s8(half(a), vdup_n_s8(first));
  return I16(second == 0 ? product : vmlal_s8(product, half(b), vdup_n_s8(second)));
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

/// pack(a >> Shift, b >> Shift)
template <int Shift>
HWY_INLINE I16 shift_and_pack(I32 a, I32 b) {
#ifdef JFIF_NEON
  return I16(vqshrn_high_n_s32(vqshrn_n_s32(a.raw, Shift), b.raw, Shift));
#else
  return pack(hn::ShiftRight<Shift>(a), hn::ShiftRight<Shift>(b));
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

}  // namespace jfif::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
