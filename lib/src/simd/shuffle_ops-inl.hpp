// Moving elements within and between vectors.

#if defined(JFIF_SHUFFLE_OPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef JFIF_SHUFFLE_OPS_INL
#undef JFIF_SHUFFLE_OPS_INL
#else
#define JFIF_SHUFFLE_OPS_INL
#endif

#include "simd/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::simd::HWY_NAMESPACE {

/// The low halves of all cells, then their high halves. It puts the result of pack() in order.
template <class V>
HWY_INLINE V separate_halves(V v) {
#if HWY_TARGET == HWY_AVX3_DL
  return V{_mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), v.raw)};
#elif HWY_TARGET == HWY_AVX2
  return V{_mm256_permute4x64_epi64(v.raw, 0b11'01'10'00)};
#else
  return v;
#endif
}

/// The reverse: it puts a vector in the order of pack().
HWY_INLINE U8 mingle_halves(U8 v) {
#if HWY_TARGET == HWY_AVX3_DL
  return U8{_mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7), v.raw)};
#else
  return separate_halves(v);
#endif
}

template <std::size_t Size, class Index>
constexpr std::array<std::uint8_t, Size> byte_pattern(Index index) {
  std::array<std::uint8_t, Size> pattern{};
  for (std::size_t i = 0; i < Size; ++i) pattern[i] = static_cast<std::uint8_t>(index(i));
  return pattern;
}

/// A pattern for shuffle(): for each byte of a cell, the byte to take.
using Shuffle = std::array<std::uint8_t, 16>;

template <class V>
HWY_INLINE V shuffle(V v, const Shuffle& pattern) {
  const U8 bytes = look_up_in_cell(hn::BitCast(u8, v), hn::LoadDup128(u8, pattern.data()));
  return hn::BitCast(hn::DFromV<V>(), bytes);
}

/// Its pattern is a whole vector in memory, which suits one of many that registers cannot hold.
template <Shuffle Pattern>
HWY_INLINE I16 shuffle(I16 v) {
  alignas(64) static constexpr auto repeated =
      byte_pattern<vector_bytes>([](std::size_t i) { return Pattern[i % 16]; });
  return hn::BitCast(i16, look_up_in_cell(hn::BitCast(u8, v), hn::Load(u8, repeated.data())));
}

#if HWY_TARGET & (HWY_AVX2 | HWY_SSE4 | HWY_WASM)

/// In each cell, takes from `second` the elements whose bit is set.
template <unsigned Bits>
HWY_INLINE I16 blend_words(I16 others, I16 second) {
#if HWY_TARGET == HWY_AVX2
  return I16{_mm256_blend_epi16(others.raw, second.raw, Bits)};
#elif HWY_TARGET == HWY_SSE4
  return I16{_mm_blend_epi16(others.raw, second.raw, Bits)};
#else
  constexpr auto from = [](unsigned i) { return static_cast<int>(i + (Bits >> i & 1) * 8); };
  return I16{wasm_i16x8_shuffle(others.raw, second.raw, from(0), from(1), from(2), from(3), from(4), from(5),
                                from(6), from(7))};
#endif
}

#elif defined(JFIF_NEON)

/// Picks bytes from anywhere in eight vectors, which are numbered 0 to 127.
HWY_INLINE std::array<I16, 8> pick_bytes(const std::array<I16, 8>& from, const std::uint8_t* indices) {
  // Through memory: GCC 12 copies a table that is put together from vectors again for each use.
  std::array<std::uint8_t, 128> bytes;
  unroll<8>([&](auto i) JFIF_INLINE_LAMBDA { hn::StoreU(hn::BitCast(u8, from[i]), u8, &bytes[16 * i]); });
  const uint8x16x4_t low = vld1q_u8_x4(bytes.data());
  const uint8x16x4_t high = vld1q_u8_x4(&bytes[64]);
  std::array<I16, 8> picked;
  unroll<8>([&](auto i) JFIF_INLINE_LAMBDA {
    const uint8x16_t at = vld1q_u8(indices + 16 * i);
    picked[i] = hn::BitCast(i16, U8(vqtbx4q_u8(vqtbl4q_u8(low, at), high, vsubq_u8(at, vdupq_n_u8(64)))));
  });
  return picked;
}

#endif

#if HWY_TARGET == HWY_AVX3_DL

/// Picks bytes from anywhere in a and b, which are numbered 0 to 127.
HWY_INLINE U8 pick_bytes(U8 a, U8 b, const std::uint8_t* indices) {
  return U8{_mm512_permutex2var_epi8(a.raw, _mm512_loadu_si512(indices), b.raw)};
}

/// Likewise for 16-bit elements, from one vector or from two.
HWY_INLINE I16 pick_words(I16 a, const std::uint16_t* indices) {
  return I16{_mm512_permutexvar_epi16(_mm512_loadu_si512(indices), a.raw)};
}

HWY_INLINE I16 pick_words(I16 a, I16 b, const std::uint16_t* indices) {
  return I16{_mm512_permutex2var_epi16(a.raw, _mm512_loadu_si512(indices), b.raw)};
}

/// Picks bytes from anywhere in the vector.
HWY_INLINE U8 shuffle(U8 v, const std::array<std::uint8_t, 64>& pattern) {
  return U8{_mm512_permutexvar_epi8(_mm512_loadu_si512(pattern.data()), v.raw)};
}

/// Transposes four vectors as a matrix of cells.
HWY_INLINE void transpose_cells(U8& a, U8& b, U8& c, U8& d) {
  const __m512i ab_low = _mm512_shuffle_i64x2(a.raw, b.raw, 0b01'00'01'00);
  const __m512i ab_high = _mm512_shuffle_i64x2(a.raw, b.raw, 0b11'10'11'10);
  const __m512i cd_low = _mm512_shuffle_i64x2(c.raw, d.raw, 0b01'00'01'00);
  const __m512i cd_high = _mm512_shuffle_i64x2(c.raw, d.raw, 0b11'10'11'10);
  a.raw = _mm512_shuffle_i64x2(ab_low, cd_low, 0b10'00'10'00);
  b.raw = _mm512_shuffle_i64x2(ab_low, cd_low, 0b11'01'11'01);
  c.raw = _mm512_shuffle_i64x2(ab_high, cd_high, 0b10'00'10'00);
  d.raw = _mm512_shuffle_i64x2(ab_high, cd_high, 0b11'01'11'01);
}

/// Moves the elements whose bit is set to the front. Compressing straight to memory is very slow on Zen 4.
HWY_INLINE U8 compress(U8 v, std::uint64_t keep) {
  return U8{_mm512_mask_compress_epi8(v.raw, keep, v.raw)};
}

/// The last element of `before`, and then all but the last of `v`.
HWY_INLINE U64 shift_in_last(U64 before, U64 v) {
  return U64{_mm512_alignr_epi64(v.raw, before.raw, 7)};
}

/// Each element plus all the elements before it.
HWY_INLINE U64 running_sum(U64 v) {
  v += U64{_mm512_alignr_epi64(v.raw, _mm512_setzero_si512(), 7)};
  v += U64{_mm512_alignr_epi64(v.raw, _mm512_setzero_si512(), 6)};
  return v + U64{_mm512_alignr_epi64(v.raw, _mm512_setzero_si512(), 4)};
}

/// The last element in every element.
HWY_INLINE U64 broadcast_last(U64 v) {
  return U64{_mm512_permutexvar_epi64(_mm512_set1_epi64(7), v.raw)};
}

#endif

/// Takes every third byte from `second`, starting at `First`: in the whole vector with AVX-512, and otherwise
/// in each cell.
template <std::size_t First>
HWY_INLINE U8 blend_thirds(U8 others, U8 second) {
  constexpr std::uint64_t thirds = 0x9249249249249249 << First;
#if HWY_TARGET == HWY_AVX3_DL
  return U8{_mm512_mask_blend_epi8(thirds, others.raw, second.raw)};
#else
  static constexpr Shuffle mask = [] {
    Shuffle bytes{};
    for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = (thirds >> i & 1) != 0 ? 0xFF : 0;
    return bytes;
  }();
  return hn::IfThenElse(hn::MaskFromVec(hn::LoadDup128(u8, mask.data())), second, others);
#endif
}

/// A bit for each of 64 values, set when it is not zero.
HWY_INLINE std::uint64_t nonzero_mask(const std::int16_t* values) {
#if HWY_TARGET == HWY_AVX3_DL
  const __m512i low = _mm512_load_si512(values);
  const __m512i high = _mm512_load_si512(values + 32);
  return _mm512_kunpackd(_mm512_test_epi16_mask(high, high), _mm512_test_epi16_mask(low, low));
#elif !defined(JFIF_NEON)
  std::uint64_t zeros = 0;
  JFIF_UNROLL(4)
  for (std::size_t at = 0; at < 64; at += vector_bytes) {
    const I16 low = hn::Load(i16, values + at);
    const I16 high = hn::Load(i16, values + at + elements16);
#ifdef JFIF_WASM
    const U8 bytes{wasm_i8x16_narrow_i16x8(low.raw, high.raw)};
#else
    const U8 bytes = separate_halves(U8{JFIF_X86(packs_epi16)(low.raw, high.raw)});
#endif
    zeros |= std::uint64_t{mask_bits(u8, bytes == hn::Zero(u8))} << at;
  }
  return ~zeros;
#else
  static constexpr Shuffle weights = byte_pattern<16>([](std::size_t i) { return 1U << i % 8; });
  const auto bits = [&](std::size_t at) JFIF_INLINE_LAMBDA {
    const uint8x16_t bytes = vpmaxq_u8(vreinterpretq_u8_s16(vld1q_s16(values + at)),
                                       vreinterpretq_u8_s16(vld1q_s16(values + at + 8)));
    return vandq_u8(vtstq_u8(bytes, bytes), vld1q_u8(weights.data()));
  };
  const uint8x16_t sums = vpaddq_u8(vpaddq_u8(bits(0), bits(16)), vpaddq_u8(bits(32), bits(48)));
  return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)), 0);
#endif
}

#if HWY_TARGET & (HWY_AVX2 | HWY_AVX3_DL)

/// Highway's own Compress copies its table to the stack on every call when GCC compiles it.
HWY_INLINE I32 compress(I32 v, std::uint32_t keep) {
#if HWY_TARGET == HWY_AVX3_DL
  return I32{_mm512_mask_compress_epi32(v.raw, static_cast<__mmask16>(keep), v.raw)};
#else
  alignas(64) static constexpr auto sources = [] {
    std::array<std::array<std::uint8_t, elements32>, 1 << elements32> table{};
    for (std::size_t set = 0; set < table.size(); ++set) {
      std::size_t count = 0;
      for (std::uint8_t element = 0; element < elements32; ++element) {
        if ((set >> element & 1) != 0) table[set][count++] = element;
      }
    }
    return table;
  }();
  const I32 elements =
      hn::PromoteTo(i32, hn::Load(hn::Rebind<std::uint8_t, decltype(i32)>(), sources[keep].data()));
  return hn::TableLookupLanes(v, hn::IndicesFromVec(i32, elements));
#endif
}

#endif

/// Transposes four vectors as a matrix of 32-bit elements, in each cell.
HWY_INLINE std::array<I16, 4> transpose_pairs(I16 a, I16 b, I16 c, I16 d) {
  const auto ab_low = hn::BitCast(u64, hn::InterleaveLower(u32, hn::BitCast(u32, a), hn::BitCast(u32, b)));
  const auto ab_high = hn::BitCast(u64, hn::InterleaveUpper(u32, hn::BitCast(u32, a), hn::BitCast(u32, b)));
  const auto cd_low = hn::BitCast(u64, hn::InterleaveLower(u32, hn::BitCast(u32, c), hn::BitCast(u32, d)));
  const auto cd_high = hn::BitCast(u64, hn::InterleaveUpper(u32, hn::BitCast(u32, c), hn::BitCast(u32, d)));
  return {hn::BitCast(i16, hn::InterleaveLower(u64, ab_low, cd_low)),
          hn::BitCast(i16, hn::InterleaveUpper(u64, ab_low, cd_low)),
          hn::BitCast(i16, hn::InterleaveLower(u64, ab_high, cd_high)),
          hn::BitCast(i16, hn::InterleaveUpper(u64, ab_high, cd_high))};
}

/// Transposes eight vectors as a matrix of 16-bit elements, in each cell.
HWY_INLINE std::array<I16, 8> transpose(const std::array<I16, 8>& x) {
  const auto left =
      transpose_pairs(hn::InterleaveLower(i16, x[0], x[1]), hn::InterleaveLower(i16, x[2], x[3]),
                      hn::InterleaveLower(i16, x[4], x[5]), hn::InterleaveLower(i16, x[6], x[7]));
  const auto right =
      transpose_pairs(hn::InterleaveUpper(i16, x[0], x[1]), hn::InterleaveUpper(i16, x[2], x[3]),
                      hn::InterleaveUpper(i16, x[4], x[5]), hn::InterleaveUpper(i16, x[6], x[7]));
  return {left[0], left[1], left[2], left[3], right[0], right[1], right[2], right[3]};
}

}  // namespace jfif::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
