// The vector types of a target, and what all the other operations need.
//
// A vector has "elements", which Highway calls lanes; here that word is the Huffman decoder's.
// A "cell" is 128 bits of a vector: eight 16-bit elements, one row of a block. Most shuffles are cheap only
// within a cell, so kernels work on as many blocks at once as a vector has cells.

#if defined(JFIF_VECTORS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef JFIF_VECTORS_INL
#undef JFIF_VECTORS_INL
#else
#define JFIF_VECTORS_INL
#endif

#include <array>
#include <bit>
#include <cstring>
#include <utility>

#include "simd/targets.hpp"

// After the targets are chosen.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jfif::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<std::uint8_t> u8;
inline constexpr hn::ScalableTag<std::int16_t> i16;
inline constexpr hn::ScalableTag<std::uint16_t> u16;
inline constexpr hn::ScalableTag<std::int32_t> i32;
inline constexpr hn::ScalableTag<std::uint32_t> u32;
inline constexpr hn::ScalableTag<std::uint64_t> u64;
inline constexpr hn::Rebind<std::uint8_t, hn::ScalableTag<std::int16_t>> half_u8;
using U8 = hn::Vec<hn::ScalableTag<std::uint8_t>>;
using I16 = hn::Vec<hn::ScalableTag<std::int16_t>>;
using U16 = hn::Vec<hn::ScalableTag<std::uint16_t>>;
using I32 = hn::Vec<hn::ScalableTag<std::int32_t>>;
using U32 = hn::Vec<hn::ScalableTag<std::uint32_t>>;
using U64 = hn::Vec<hn::ScalableTag<std::uint64_t>>;

inline constexpr std::size_t vector_bytes = hn::MaxLanes(hn::ScalableTag<std::uint8_t>());
inline constexpr std::size_t elements16 = vector_bytes / 2;
inline constexpr std::size_t elements32 = vector_bytes / 4;
inline constexpr std::size_t cells = vector_bytes / 16;

#undef JFIF_INLINE_LAMBDA
#define JFIF_INLINE_LAMBDA JFIF_ALWAYS_INLINE HWY_ATTR

#undef JFIF_X86
#if HWY_TARGET == HWY_AVX3_DL
#define JFIF_X86(op) _mm512_##op
inline constexpr Isa target_isa = Isa::avx512;
#elif HWY_TARGET == HWY_AVX2
#define JFIF_X86(op) _mm256_##op
inline constexpr Isa target_isa = Isa::avx2;
#elif HWY_TARGET == HWY_SSE4
#define JFIF_X86(op) _mm_##op
inline constexpr Isa target_isa = Isa::sse4;
#elif defined(JFIF_WASM)
inline constexpr Isa target_isa = Isa::wasm;
#else
inline constexpr Isa target_isa = Isa::neon;
#endif

/// Calls body(0) to body(Count - 1) with compile-time indices, so that arrays of vectors stay in registers.
template <std::size_t Count, class Body>
HWY_INLINE void unroll(const Body& body) {
  if constexpr (Count != 0) {
    unroll<Count - 1>(body);
    body(std::integral_constant<std::size_t, Count - 1>());
  }
}

/// 0, 1, 2, ... Highway's own Iota fills an array on every call.
template <class Tag>
HWY_INLINE hn::Vec<Tag> element_numbers(Tag tag) {
  alignas(64) static constexpr auto numbers = [] {
    std::array<hn::TFromD<Tag>, hn::MaxLanes(Tag())> result{};
    for (std::size_t i = 0; i < result.size(); ++i) result[i] = static_cast<hn::TFromD<Tag>>(i);
    return result;
  }();
  return hn::Load(tag, numbers.data());
}

template <class Tag>
HWY_INLINE std::uint32_t mask_bits([[maybe_unused]] Tag tag, hn::Mask<Tag> mask) {
#ifdef JFIF_WASM
  constexpr std::size_t size = sizeof(hn::TFromD<Tag>);
  return size == 1   ? wasm_i8x16_bitmask(mask.raw)
         : size == 2 ? wasm_i16x8_bitmask(mask.raw)
                     : wasm_i32x4_bitmask(mask.raw);
#else
  std::uint64_t bits = 0;
  hn::StoreMaskBits(tag, mask, reinterpret_cast<std::uint8_t*>(&bits));
  return static_cast<std::uint32_t>(bits);
#endif
}

HWY_INLINE bool has_any(I16 v) {
#if HWY_TARGET == HWY_AVX2
  return _mm256_testz_si256(v.raw, v.raw) == 0;
#elif HWY_TARGET == HWY_SSE4
  return _mm_testz_si128(v.raw, v.raw) == 0;
#elif defined(JFIF_NEON)
  return vgetq_lane_u64(vreinterpretq_u64_u32(vpmaxq_u32(hn::BitCast(u32, v).raw, hn::BitCast(u32, v).raw)),
                        0) != 0;
#elif defined(JFIF_WASM)
  return wasm_v128_any_true(v.raw);
#else
  return !hn::AllTrue(i16, v == hn::Zero(i16));
#endif
}

/// Where the first FF is, or -1.
HWY_INLINE std::intptr_t find_ff(U8 bytes) {
  const auto is_ff = bytes == hn::Set(u8, 0xFF);
#ifdef JFIF_WASM
  const std::uint32_t bits = mask_bits(u8, is_ff);
  return bits != 0 ? std::countr_zero(bits) : -1;
#else
  return hn::FindFirstTrue(u8, is_ff);
#endif
}

/// For each byte of `indices`, which is below 16, that byte of the table's cell.
template <class Table, class V>
HWY_INLINE V look_up_in_cell(Table table, V indices) {
#ifdef JFIF_WASM
  return V{wasm_i8x16_swizzle(table.raw, indices.raw)};  // Highway 1.0.3 does it a byte at a time.
#else
  return hn::TableLookupBytes(table, indices);
#endif
}

}  // namespace jfif::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
