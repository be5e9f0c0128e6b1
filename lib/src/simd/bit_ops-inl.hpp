// Counts of bits, and shifts and table lookups that differ in each element.

#if defined(JFIF_BIT_OPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef JFIF_BIT_OPS_INL
#undef JFIF_BIT_OPS_INL
#else
#define JFIF_BIT_OPS_INL
#endif

#include "simd/ops-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::simd::HWY_NAMESPACE {

using Mask16 = hn::Mask<hn::ScalableTag<std::uint16_t>>;

HWY_INLINE U16 each16(unsigned value) {
  return hn::Set(u16, static_cast<std::uint16_t>(value));
}

/// In the order of pack(): the bits that each magnitude needs. They are below 2048.
HWY_INLINE U8 bit_widths(I16 a, I16 b) {
#ifdef JFIF_NEON
  return hn::Set(u8, 16) -
         U8(vuzp1q_u8(vreinterpretq_u8_s16(vclzq_s16(a.raw)), vreinterpretq_u8_s16(vclzq_s16(b.raw))));
#else
  static constexpr Shuffle low{0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4};
  static constexpr Shuffle middle{0, 5, 6, 6, 7, 7, 7, 7, 8, 8, 8, 8, 8, 8, 8, 8};
  static constexpr Shuffle high{0, 9, 10, 10, 11, 11, 11, 11};
  const auto look_up = [](const Shuffle& table, U8 nibbles) JFIF_INLINE_LAMBDA {
    return look_up_in_cell(hn::LoadDup128(u8, table.data()), nibbles);
  };
  const U8 bytes = pack(a, b);
  return hn::Max(look_up(low, bytes & hn::Set(u8, 15)),
                 hn::Max(look_up(middle, hn::ShiftRight<4>(bytes)),
                         look_up(high, pack(hn::ShiftRight<8>(a), hn::ShiftRight<8>(b)))));
#endif
}

/// (1 << count) - 1, for the lower and for the upper half of each cell. The counts are below 16.
HWY_INLINE std::array<U16, 2> low_bits(U8 counts) {
  static constexpr Shuffle low = byte_pattern<16>([](std::size_t i) { return (1U << i) - 1; });
  static constexpr Shuffle high = byte_pattern<16>([](std::size_t i) { return ((1U << i) - 1) >> 8; });
  const U8 first = look_up_in_cell(hn::LoadDup128(u8, low.data()), counts);
  const U8 second = look_up_in_cell(hn::LoadDup128(u8, high.data()), counts);
  return {hn::BitCast(u16, hn::InterleaveLower(u8, first, second)),
          hn::BitCast(u16, hn::InterleaveUpper(u8, first, second))};
}

#if HWY_TARGET & (HWY_AVX2 | HWY_AVX3_DL)

// The shifts take their counts from the low four bits of each element. AVX2 multiplies by a power of two in
// their place.

#if HWY_TARGET == HWY_AVX2

inline constexpr Shuffle low_twice{0, 0, 2, 2, 4, 4, 6, 6, 8, 8, 10, 10, 12, 12, 14, 14};

/// 1 << count
HWY_INLINE U16 power_of_two(U16 counts) {
  static constexpr Shuffle powers{1, 2, 4, 8, 16, 32, 64, 128};
  return look_up_in_cell(hn::LoadDup128(u8, powers.data()),
                         shuffle(counts & each16(15), low_twice) ^ each16(8 << 8));
}

#endif

/// (1 << count) - 1
HWY_INLINE U16 low_bits(U16 counts) {
#if HWY_TARGET == HWY_AVX3_DL
  return U16{_mm512_shldv_epi16(_mm512_setzero_si512(), _mm512_set1_epi16(-1), counts.raw)};
#else
  static constexpr Shuffle ones = byte_pattern<16>([](std::size_t i) { return (1U << i) - 1; });
  const U16 for_each_byte = shuffle(counts & each16(15), low_twice);
  const U8 indices = hn::SaturatedSub(hn::BitCast(u8, for_each_byte), hn::BitCast(u8, each16(8 << 8)));
  return hn::BitCast(u16, look_up_in_cell(hn::LoadDup128(u8, ones.data()), indices));
#endif
}

/// The first `count` bits, as a number.
HWY_INLINE U16 high_bits(U16 bits, U16 counts) {
#if HWY_TARGET == HWY_AVX3_DL
  return U16{_mm512_shldv_epi16(_mm512_setzero_si512(), bits.raw, counts.raw)};
#else
  return hn::MulHigh(bits, power_of_two(counts));
#endif
}

HWY_INLINE U16 shift_left(U16 v, U16 counts) {
#if HWY_TARGET == HWY_AVX3_DL
  return U16{_mm512_shldv_epi16(v.raw, _mm512_setzero_si512(), counts.raw)};
#else
  return v * power_of_two(counts);
#endif
}

/// Shifts `first` left, and fills it from the top of `second`.
HWY_INLINE U16 shift_in(U16 first, U16 second, U16 counts) {
#if HWY_TARGET == HWY_AVX3_DL
  return U16{_mm512_shldv_epi16(first.raw, second.raw, counts.raw)};
#else
  return shift_left(first, counts) | high_bits(second, counts);
#endif
}

/// An index for each element, kept in memory: on most CPUs, plain loads are faster than a gather.
class Indices {
 public:
  HWY_INLINE void set(U16 indices) {
    hn::Store(indices, u16, at_.data());
    keep_in_memory(at_);
  }

  /// table[index] for each element.
  [[nodiscard]] HWY_INLINE U16 look_up(const std::uint16_t* table) const {
    const auto cell = [&](std::size_t c) JFIF_INLINE_LAMBDA {
      __m128i entries = _mm_cvtsi32_si128(table[at_[8 * c]]);
      unroll<7>([&](auto i) JFIF_INLINE_LAMBDA {
        entries = _mm_insert_epi16(entries, static_cast<std::int16_t>(table[at_[8 * c + i + 1]]),
                                   decltype(i)::value + 1);
      });
      return hn::Vec128<std::uint8_t>{entries};
    };
    return hn::BitCast(u16, join_cells(cell));
  }

 private:
  alignas(64) std::array<std::uint16_t, elements16> at_;
};

#if HWY_TARGET == HWY_AVX3_DL

/// table[index % 64] for each element.
HWY_INLINE U16 look_up_64(const std::uint16_t* table, U16 indices) {
  return U16{_mm512_permutex2var_epi16(_mm512_load_si512(table), indices.raw, _mm512_load_si512(table + 32))};
}

/// In the low six bits: bits 20 to 25 of ~element as a float. An odd element is converted where it lies, as
/// 65536 times itself, which those bits do not show.
HWY_INLINE U16 octave_of_inverse(U16 v) {
  const auto octaves = [&](std::uint32_t half) JFIF_INLINE_LAMBDA {
    return U32{
        _mm512_castps_si512(_mm512_cvtepu32_ps(hn::AndNot(hn::BitCast(u32, v), hn::Set(u32, half)).raw))};
  };
  return hn::BitCast(u16, hn::OrAnd(hn::ShiftRight<20>(octaves(0xFFFF)),
                                    hn::ShiftRight<4>(octaves(0xFFFF0000)), hn::Set(u32, 0xFFFF0000)));
}

#endif

/// For each element, a string of up to 128 bits that is read from the front.
class BitStrings {
 public:
  /// Each starts `skipped` bits into the 16 bytes at address(element). Where `blank` is set, it starts with
  /// 1-bits in their place.
  template <class Address>
  HWY_INLINE void load(Address address, U16 skipped, U16 blank) {
    std::array<I16, 8> strings;
    unroll<8>([&](auto i) JFIF_INLINE_LAMBDA {
      const U8 bytes = load_cells([&](std::size_t c) JFIF_INLINE_LAMBDA { return address(8 * c + i); });
      strings[i] = hn::BitCast(i16, shuffle(bytes, big_endian));
    });
    strings = transpose(strings);
    unroll<8>([&](auto i) JFIF_INLINE_LAMBDA { words_[i] = hn::BitCast(u16, strings[i]); });
    words_[0] |= blank;
    words_[1] |= blank;
    used_ = skipped;
    if constexpr (shifts_all) skip<8>(skipped);
  }

  /// The coming 16 bits.
  [[nodiscard]] HWY_INLINE U16 peek() const {
    return shifts_all ? words_[0] : shift_in(words_[0], words_[1], used_);
  }

  /// Afterwards, only `Words` times 16 bits can still be read.
  template <std::size_t Words>
  HWY_INLINE void skip(U16 counts) {
    if constexpr (shifts_all) {
      unroll<Words>([&](auto i) JFIF_INLINE_LAMBDA { words_[i] = shift_in(words_[i], after(i), counts); });
    } else if constexpr (Words != 0) {
      used_ = (used_ & each16(15)) + (counts & each16(15));
      const auto is_spent = hn::RebindMask(u16, hn::BitCast(i16, used_) > hn::Set(i16, 15));
      unroll<Words + 1>(
          [&](auto i) JFIF_INLINE_LAMBDA { words_[i] = hn::IfThenElse(is_spent, after(i), words_[i]); });
    }
  }

 private:
  static constexpr Shuffle big_endian{1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14};
  /// Where a shift takes several instructions, words move up whole, and only what is peeked at is shifted.
  static constexpr bool shifts_all = target_isa == Isa::avx512;

  [[nodiscard]] HWY_INLINE U16 after(std::size_t i) const { return words_[std::min<std::size_t>(i + 1, 7)]; }

  std::array<U16, 8> words_;
  U16 used_;  // Of the first word's bits.
};

#endif

}  // namespace jfif::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
