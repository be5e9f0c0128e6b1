// Smooth upsampling of rows.

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

template <bool Vertical>
HWY_INLINE void double_row(const std::uint8_t* nearer, const std::uint8_t* farther, std::size_t count,
                           std::uint8_t* out) {
  constexpr int shift = Vertical ? 4 : 2;
  constexpr int near_weight = Vertical ? 3 : 1;
  constexpr int left_bias = Vertical ? 8 : 1;
  constexpr int right_bias = Vertical ? 7 : 2;
  // The weighted sums of the pairs of columns that start at x, x + 2, and so on.
  const auto blend = [&](std::ptrdiff_t x, int first, int second, int bias) JFIF_INLINE_LAMBDA {
    I16 sum = hn::Set(i16, static_cast<std::int16_t>(bias));
    if constexpr (Vertical) sum += weigh_pairs(hn::LoadU(u8, farther + x), first, second);
    return hn::ShiftRight<shift>(
        sum + weigh_pairs(hn::LoadU(u8, nearer + x), near_weight * first, near_weight * second));
  };
  for (std::ptrdiff_t x = 0; x < static_cast<std::ptrdiff_t>(count); x += std::ptrdiff_t{vector_bytes}) {
    const I16 from_even =
        join_halves(blend(x - 1, 1, 3, left_bias) | hn::ShiftLeft<8>(blend(x, 3, 1, right_bias)));
    const I16 from_odd =
        join_halves(blend(x, 1, 3, left_bias) | hn::ShiftLeft<8>(blend(x + 1, 3, 1, right_bias)));
    hn::StoreU(hn::BitCast(u8, hn::InterleaveLower(i16, from_even, from_odd)), u8, out + 2 * x);
    hn::StoreU(hn::BitCast(u8, hn::InterleaveUpper(i16, from_even, from_odd)), u8,
               out + 2 * x + vector_bytes);
  }
  // The loop took the two outermost neighbours from the margins; they should repeat the edge.
  const auto edge = [&](std::size_t x, int bias) {
    return static_cast<std::uint8_t>((4 * (Vertical ? 3 * nearer[x] + farther[x] : nearer[x]) + bias) >>
                                     shift);
  };
  out[0] = edge(0, left_bias);
  out[2 * count - 1] = edge(count - 1, right_bias);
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
