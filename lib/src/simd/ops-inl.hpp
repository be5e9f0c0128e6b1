// The operations that Highway 1.0.3 lacks. Only this folder has per-CPU intrinsics.
//
// A vector has "elements", which Highway calls lanes; here that word is the Huffman decoder's.
// A "cell" is 128 bits of a vector: eight 16-bit elements, one row of a block. Most shuffles are cheap only
// within a cell, so kernels work on as many blocks at once as a vector has cells.
//
// Like every -inl.hpp file, this is compiled once for each target, and so has no include guard.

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
#else
inline constexpr Isa target_isa = Isa::neon;
#endif

/// a[2i] * b[2i] + a[2i + 1] * b[2i + 1]
HWY_INLINE I32 multiply_pairs(I16 a, I16 b) {
#ifdef JFIF_X86
  return I32{JFIF_X86(madd_epi16)(a.raw, b.raw)};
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

/// bytes[2i] * first + bytes[2i + 1] * second, for small weights.
HWY_INLINE I16 weigh_pairs(U8 bytes, int first, int second) {
#ifdef JFIF_X86
  return I16{
      JFIF_X86(maddubs_epi16)(bytes.raw, hn::Set(i16, static_cast<std::int16_t>(first + 256 * second)).raw)};
#else
  const U16 pairs = hn::BitCast(u16, bytes);
  return hn::BitCast(i16, (pairs & hn::Set(u16, 255)) * hn::Set(u16, static_cast<std::uint16_t>(first)) +
                              hn::ShiftRight<8>(pairs) * hn::Set(u16, static_cast<std::uint16_t>(second)));
#endif
}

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
#else
  return I16(vqmovn_high_s32(vqmovn_s32(a.raw), b.raw));
#endif
}

HWY_INLINE U8 pack(I16 a, I16 b) {
#ifdef JFIF_X86
  return U8{JFIF_X86(packus_epi16)(a.raw, b.raw)};
#else
  return U8(vqmovun_high_s16(vqmovun_s16(a.raw), b.raw));
#endif
}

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

/// The inverse of separate_halves(). It prepares for an interleave that comes out in order.
HWY_INLINE I16 join_halves(I16 v) {
#if HWY_TARGET == HWY_AVX3_DL
  return I16{_mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7), v.raw)};
#else
  return separate_halves(v);
#endif
}

/// Overwrites the bytes of as many items as the vector is long.
template <class V, class Item>
  requires std::is_trivially_copyable_v<Item>
HWY_INLINE void store_bytes(V v, Item* items) {
  hn::StoreU(hn::BitCast(u8, v), u8, reinterpret_cast<std::uint8_t*>(items));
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
  const U8 bytes = hn::TableLookupBytes(hn::BitCast(u8, v), hn::LoadDup128(u8, pattern.data()));
  return hn::BitCast(hn::DFromV<V>(), bytes);
}

/// Its pattern is a whole vector in memory, which suits one of many that registers cannot hold.
template <Shuffle Pattern>
HWY_INLINE I16 shuffle(I16 v) {
  alignas(64) static constexpr auto repeated = byte_pattern<vector_bytes>([](std::size_t i) { return Pattern[i % 16]; });
  return hn::BitCast(i16, hn::TableLookupBytes(hn::BitCast(u8, v), hn::Load(u8, repeated.data())));
}

#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4

/// In each cell, takes from `second` the elements whose bit is set.
template <unsigned Bits>
HWY_INLINE I16 blend_words(I16 others, I16 second) {
#if HWY_TARGET == HWY_AVX2
  return I16{_mm256_blend_epi16(others.raw, second.raw, Bits)};
#else
  return I16{_mm_blend_epi16(others.raw, second.raw, Bits)};
#endif
}

#elif !defined(JFIF_X86)

/// Picks bytes from anywhere in eight vectors, which are numbered 0 to 127.
HWY_INLINE I16 pick_bytes(const std::array<I16, 8>& from, const std::uint8_t* indices) {
  const auto four = [&](std::size_t first) JFIF_INLINE_LAMBDA {
    const auto bytes = [&](std::size_t i) JFIF_INLINE_LAMBDA { return hn::BitCast(u8, from[first + i]).raw; };
    return uint8x16x4_t{{bytes(0), bytes(1), bytes(2), bytes(3)}};
  };
  const uint8x16_t at = vld1q_u8(indices);
  return hn::BitCast(i16, U8(vqtbx4q_u8(vqtbl4q_u8(four(0), at), four(4), vsubq_u8(at, vdupq_n_u8(64)))));
}

#endif

/// Fills cell `c` with cell(c).
template <class Cell>
HWY_INLINE U8 join_cells(const Cell& cell) {
#if HWY_TARGET == HWY_AVX3_DL
  const __m512i two = _mm512_inserti32x4(_mm512_castsi128_si512(cell(0).raw), cell(1).raw, 1);
  return U8{_mm512_inserti32x4(_mm512_inserti32x4(two, cell(2).raw, 2), cell(3).raw, 3)};
#elif HWY_TARGET == HWY_AVX2
  return hn::Combine(u8, cell(1), cell(0));
#else
  return cell(0);
#endif
}

/// Fills cell `c` with the 16 bytes at address(c).
template <class Address>
HWY_INLINE U8 load_cells(Address address) {
  return join_cells([&](std::size_t c) JFIF_INLINE_LAMBDA {
    return hn::LoadU(hn::Full128<std::uint8_t>(), reinterpret_cast<const std::uint8_t*>(address(c)));
  });
}

template <std::size_t Cell>
HWY_INLINE hn::Vec128<std::uint8_t> cell_of(U8 v) {
#if HWY_TARGET == HWY_AVX3_DL
  return {_mm512_extracti32x4_epi32(v.raw, Cell)};
#elif HWY_TARGET == HWY_AVX2
  return {_mm256_extracti128_si256(v.raw, Cell)};
#else
  return v;
#endif
}

/// Calls body(0) to body(Count - 1) with compile-time indices, so that arrays of vectors stay in registers.
template <std::size_t Count, class Body>
HWY_INLINE void unroll(const Body& body) {
  if constexpr (Count != 0) {
    unroll<Count - 1>(body);
    body(std::integral_constant<std::size_t, Count - 1>());
  }
}

/// Writes cell `c` of `first` and then that of `second` to address(c).
template <class Address>
HWY_INLINE void store_cell_pairs(I16 first, I16 second, Address address) {
  const auto to = [&](std::size_t c) JFIF_INLINE_LAMBDA { return reinterpret_cast<std::uint8_t*>(address(c)); };
#if HWY_TARGET == HWY_AVX3_DL
  unroll<2>([&](auto half) JFIF_INLINE_LAMBDA {
    const __m512i order = _mm512_add_epi64(_mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11), _mm512_set1_epi64(4 * half));
    const U8 pairs{_mm512_permutex2var_epi64(first.raw, order, second.raw)};
    hn::StoreU(hn::LowerHalf(pairs), half_u8, to(2 * half));
    hn::StoreU(hn::UpperHalf(half_u8, pairs), half_u8, to(2 * half + 1));
  });
#else
  unroll<cells>([&](auto c) JFIF_INLINE_LAMBDA {
    std::uint8_t* pair = to(c);
    hn::StoreU(cell_of<c>(hn::BitCast(u8, first)), hn::Full128<std::uint8_t>(), pair);
    hn::StoreU(cell_of<c>(hn::BitCast(u8, second)), hn::Full128<std::uint8_t>(), pair + 16);
  });
#endif
}

/// A memcpy that is no call, which would cost a loop its vector registers.
HWY_INLINE void copy_short(const std::uint8_t* from, std::size_t count, std::uint8_t* to) {
  constexpr std::size_t unit = 16;
  if (count < unit) {
    unroll<4>([&](auto i) JFIF_INLINE_LAMBDA {
      constexpr std::size_t size = 8 >> i;
      const std::size_t at = count / (2 * size) * (2 * size);
      if ((count & size) != 0) std::memcpy(to + at, from + at, size);
    });
    return;
  }
  for (std::size_t next = 0; next < count; next += unit) {
    const std::size_t at = std::min(next, count - unit);
    std::memcpy(to + at, from + at, unit);
  }
}

/// Asks for the `Size` bytes that lie `distance` ahead. They need not exist.
template <std::size_t Size>
HWY_INLINE void prefetch(const void* from, std::size_t distance) {
  unroll<(Size + 63) / 64>([&](auto line) JFIF_INLINE_LAMBDA { prefetch_line(from, distance + 64 * line); });
}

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

/// Takes every third byte from `second`, starting at `First`: in the whole vector with AVX-512, and otherwise in
/// each cell.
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
#else
  std::uint64_t zeros = 0;
  for (std::size_t at = 0; at < 64; at += vector_bytes) {
    const I16 low = hn::Load(i16, values + at);
    const I16 high = hn::Load(i16, values + at + elements16);
#ifdef JFIF_X86
    const U8 bytes = separate_halves(U8{JFIF_X86(packs_epi16)(low.raw, high.raw)});
#else
    const U8 bytes(vreinterpretq_u8_s8(vqmovn_high_s16(vqmovn_s16(low.raw), high.raw)));
#endif
    std::uint64_t bits = 0;
    hn::StoreMaskBits(u8, bytes == hn::Zero(u8), reinterpret_cast<std::uint8_t*>(&bits));
    zeros |= bits << at;
  }
  return ~zeros;
#endif
}

template <class Tag>
HWY_INLINE std::uint32_t mask_bits(Tag tag, hn::Mask<Tag> mask) {
  std::uint64_t bits = 0;
  hn::StoreMaskBits(tag, mask, reinterpret_cast<std::uint8_t*>(&bits));
  return static_cast<std::uint32_t>(bits);
}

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
