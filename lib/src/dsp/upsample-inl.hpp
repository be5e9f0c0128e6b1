// Smooth upsampling of one row.

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

HWY_INLINE I16 three_and_one(I16 nearer, I16 farther) {
  return nearer * hn::Set(i16, 3) + farther;
}

template <bool Vertical>
void double_row(const std::uint8_t* nearer, const std::uint8_t* farther, std::size_t count, std::uint8_t* out) {
  constexpr int shift = Vertical ? 4 : 2;
  constexpr int left_bias = Vertical ? 8 : 1;
  constexpr int right_bias = Vertical ? 7 : 2;
  const auto column = [&](std::ptrdiff_t x) JFIF_INLINE_LAMBDA {
    const I16 samples = load_samples(nearer + x);
    return Vertical ? three_and_one(samples, load_samples(farther + x)) : samples;
  };
  for (std::ptrdiff_t x = 0; x < static_cast<std::ptrdiff_t>(count); x += lanes16) {
    const I16 centre = column(x) * hn::Set(i16, 3);
    const I16 left = hn::ShiftRight<shift>(centre + column(x - 1) + hn::Set(i16, left_bias));
    const I16 right = hn::ShiftRight<shift>(centre + column(x + 1) + hn::Set(i16, right_bias));
    hn::StoreU(hn::BitCast(u8, left | hn::ShiftLeft<8>(right)), u8, out + 2 * x);
  }
  // The loop took the two outermost neighbours from the margins; they should repeat the edge.
  const auto edge = [&](std::size_t x, int bias) {
    return static_cast<std::uint8_t>((4 * (Vertical ? 3 * nearer[x] + farther[x] : nearer[x]) + bias) >> shift);
  };
  out[0] = edge(0, left_bias);
  out[2 * count - 1] = edge(count - 1, right_bias);
}

inline void upsample(const std::uint8_t* nearer, const std::uint8_t* farther, std::size_t count,
                     Smoothing smoothing, std::uint8_t* out) {
  if (smoothing == Smoothing::both) return double_row<true>(nearer, farther, count, out);
  if (smoothing == Smoothing::horizontal) return double_row<false>(nearer, farther, count, out);
  const I16 bias = hn::Set(i16, smoothing == Smoothing::vertical_upper ? 1 : 2);
  for (std::size_t x = 0; x < count; x += lanes16) {
    const I16 sum = three_and_one(load_samples(nearer + x), load_samples(farther + x)) + bias;
    hn::StoreU(hn::DemoteTo(half_u8, hn::ShiftRight<2>(sum)), half_u8, out + x);
  }
}

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
