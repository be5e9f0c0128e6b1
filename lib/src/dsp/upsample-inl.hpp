// Smooth upsampling of rows.

#include "dsp/colour-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// Rounding alternates, as libjpeg's does.
template <bool Vertical>
struct Rounding {
  static constexpr int shift = Vertical ? 4 : 2;
  static constexpr int left_bias = Vertical ? 8 : 1;
  static constexpr int right_bias = Vertical ? 7 : 2;
};

/// Doubles `vector_bytes` samples.
template <bool Vertical>
HWY_INLINE void double_vector(const std::uint8_t* nearer, const std::uint8_t* farther, std::uint8_t* out) {
  constexpr int shift = Rounding<Vertical>::shift;
  constexpr int left_bias = Rounding<Vertical>::left_bias;
  constexpr int right_bias = Rounding<Vertical>::right_bias;
#ifdef JFIF_X86
  constexpr int near_weight = Vertical ? 3 : 1;
  // The weighted sums of the pairs of columns that start at x, x + 2, and so on.
  const auto sum = [&](std::ptrdiff_t x, int first, int second) JFIF_INLINE_LAMBDA {
    const I16 own = weigh_pairs(hn::LoadU(u8, nearer + x), near_weight * first, near_weight * second);
    return Vertical ? own + weigh_pairs(hn::LoadU(u8, farther + x), first, second) : own;
  };
  // One rounding multiplication does for a bias of a half.
  const auto scaled = [](I16 sums, int bias) JFIF_INLINE_LAMBDA {
    return 2 * bias == 1 << shift
               ? shift_rounding<shift>(sums)
               : hn::ShiftRight<shift>(sums + hn::Set(i16, static_cast<std::int16_t>(bias)));
  };
  const auto left = [&](std::ptrdiff_t x) JFIF_INLINE_LAMBDA { return scaled(sum(x - 1, 1, 3), left_bias); };
  const auto right = [&](std::ptrdiff_t x) JFIF_INLINE_LAMBDA { return scaled(sum(x, 3, 1), right_bias); };
#if HWY_TARGET == HWY_AVX3_DL
  static constexpr auto in_order =
      byte_pattern<128>([](std::size_t i) { return i / 2 % 2 * 64 + i / 32 * 16 + i % 2 * 8 + i / 4 % 8; });
  const U8 from_even = pack(left(0), right(0));
  const U8 from_odd = pack(left(1), right(1));
  hn::StoreU(pick_bytes(from_even, from_odd, in_order.data()), u8, out);
  hn::StoreU(pick_bytes(from_even, from_odd, &in_order[vector_bytes]), u8, out + vector_bytes);
#else
  const I16 from_even = separate_halves(left(0) | hn::ShiftLeft<8>(right(0)));
  const I16 from_odd = separate_halves(left(1) | hn::ShiftLeft<8>(right(1)));
  store_bytes(hn::InterleaveLower(i16, from_even, from_odd), out);
  store_bytes(hn::InterleaveUpper(i16, from_even, from_odd), out + vector_bytes);
#endif
#else
  // Between two columns lie the right half of one and the left half of the next. Sums are scaled to fill 16
  // bits.
  const std::array own{hn::LoadU(u8, nearer), hn::LoadU(u8, nearer + 1)};
  const std::array others = Vertical ? std::array{hn::LoadU(u8, farther), hn::LoadU(u8, farther + 1)} : own;
  const auto towards = [](U16 closer, U16 other, int bias) JFIF_INLINE_LAMBDA {
    return add_thrice(other + hn::Set(u16, static_cast<std::uint16_t>(bias << (8 - shift))), closer);
  };
  unroll<2>([&](auto half) JFIF_INLINE_LAMBDA {
    const auto columns = [&](std::size_t x) JFIF_INLINE_LAMBDA {
      return Vertical ? weigh<half == 1>(own[x], others[x], 48, 16)
                      : hn::ShiftLeft<6>(widen_half<half == 1>(own[x]));
    };
    const U16 first = columns(0);
    const U16 second = columns(1);
    store_bytes(zip_high_bytes(towards(first, second, right_bias), towards(second, first, left_bias)),
                out + 1 + half * vector_bytes);
  });
#endif
}

template <bool Vertical>
HWY_INLINE void double_row(const std::uint8_t* nearer, const std::uint8_t* farther, std::size_t count,
                           std::uint8_t* out) {
  for (std::size_t x = 0; x < count; x += vector_bytes) {
    double_vector<Vertical>(nearer + x, Vertical ? farther + x : nullptr, out + 2 * x);
  }
  // The two outermost samples have no neighbour, and repeat the edge in its place.
  const auto edge = [&](std::size_t x, int bias) {
    return static_cast<std::uint8_t>((4 * (Vertical ? 3 * nearer[x] + farther[x] : nearer[x]) + bias) >>
                                     Rounding<Vertical>::shift);
  };
  out[0] = edge(0, Rounding<Vertical>::left_bias);
  out[2 * count - 1] = edge(count - 1, Rounding<Vertical>::right_bias);
}

HWY_INLINE void blend_rows(const RowsAround rows, std::size_t count, std::uint8_t* out) {
  const I16 bias = hn::Set(i16, rows.is_farther_above ? 1 : 2);
  for (std::size_t x = 0; x < count; x += elements16) {
    const I16 sum = load_samples(rows.nearer + x) * hn::Set(i16, 3) + load_samples(rows.farther + x) + bias;
    hn::StoreU(hn::DemoteTo(half_u8, hn::ShiftRight<2>(sum)), half_u8, out + x);
  }
}

template <Smoothing Kind>
HWY_NOINLINE void upsample_rows(std::span<const RowsAround> rows, std::size_t count, std::uint8_t* out,
                                std::size_t stride) {
  for (const RowsAround& around : rows) {
    if constexpr (Kind == Smoothing::vertical) {
      blend_rows(around, count, out);
    } else {
      double_row<Kind == Smoothing::both>(around.nearer, around.farther, count, out);
    }
    out += stride;
  }
}

inline void upsample(std::span<const RowsAround> rows, std::size_t count, Smoothing smoothing,
                     std::uint8_t* out, std::size_t stride) {
  switch (smoothing) {
    case Smoothing::horizontal: return upsample_rows<Smoothing::horizontal>(rows, count, out, stride);
    case Smoothing::vertical: return upsample_rows<Smoothing::vertical>(rows, count, out, stride);
    case Smoothing::both: return upsample_rows<Smoothing::both>(rows, count, out, stride);
  }
}

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
