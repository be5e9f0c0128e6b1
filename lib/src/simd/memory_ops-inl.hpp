// Loads, stores and copies of cells and bytes.

#if defined(JFIF_MEMORY_OPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef JFIF_MEMORY_OPS_INL
#undef JFIF_MEMORY_OPS_INL
#else
#define JFIF_MEMORY_OPS_INL
#endif

#include "simd/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::simd::HWY_NAMESPACE {

/// Overwrites the bytes of as many items as the vector is long.
template <class V, class Item>
  requires std::is_trivially_copyable_v<Item>
HWY_INLINE void store_bytes(V v, Item* items) {
  hn::StoreU(hn::BitCast(u8, v), u8, reinterpret_cast<std::uint8_t*>(items));
}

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

/// Writes cell `c` of `first` and then that of `second` to address(c).
template <class Address>
HWY_INLINE void store_cell_pairs(I16 first, I16 second, Address address) {
  const auto to = [&](std::size_t c)
                      JFIF_INLINE_LAMBDA { return reinterpret_cast<std::uint8_t*>(address(c)); };
#if HWY_TARGET == HWY_AVX3_DL
  unroll<2>([&](auto half) JFIF_INLINE_LAMBDA {
    const __m512i order =
        _mm512_add_epi64(_mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11), _mm512_set1_epi64(4 * half));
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

}  // namespace jfif::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
