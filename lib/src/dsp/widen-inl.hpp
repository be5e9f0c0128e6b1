// Bytes of one component to centred samples.

#include "dsp/colour-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// One byte of each of `elements16` groups.
template <std::size_t Spacing>
HWY_INLINE I16 load_spaced(const std::uint8_t* groups, int offset_bits) {
  if constexpr (Spacing == 1) {
    return load_samples(groups);
  } else if constexpr (Spacing == 2) {
    return hn::ShiftRightSame(hn::BitCast(i16, hn::LoadU(u8, groups)), offset_bits) & hn::Set(i16, 255);
  } else {
    const auto half = [&](const std::uint8_t* from) JFIF_INLINE_LAMBDA {
      return hn::ShiftRightSame(hn::BitCast(i32, hn::LoadU(u8, from)), offset_bits) & hn::Set(i32, 255);
    };
    return separate_halves(pack(half(groups), half(groups + vector_bytes)));
  }
}

template <std::size_t Spacing, bool IsVideo>
void widen_rows(ByteSamples from, std::int16_t* samples, std::size_t stride) {
  static_assert(sample_unit == 1 << 4);
  const bool is_luma = from.format.range == SampleRange::video_luma;
  const std::int16_t pivot = IsVideo && is_luma ? video_black : 128;
  const std::size_t last = from.size.width - elements16;
  for (std::uint32_t y = 0; y < from.size.height; ++y, samples += stride) {
    const std::uint8_t* bytes = from.row(y);
    const auto widen_at = [&](std::size_t x) JFIF_INLINE_LAMBDA {
      prefetch<elements16 * Spacing>(bytes + x * Spacing, from.size.width * Spacing);  // For the next piece.
      const I16 loaded = load_spaced<Spacing>(bytes + x * Spacing, 8 * static_cast<int>(from.format.offset));
      I16 sample = hn::ShiftLeft<4>(loaded - hn::Set(i16, pivot));
      if constexpr (IsVideo) {
        sample += times(sample, is_luma ? video_luma_gain : video_chroma_gain) +
                  hn::Set(i16, is_luma ? -128 * sample_unit : 0);
        sample = hn::Min(hn::Max(sample, hn::Set(i16, -128 * sample_unit)), hn::Set(i16, 127 * sample_unit));
      }
      hn::StoreU(sample, i16, samples + x);
    };
    for (std::size_t x = 0; x < last; x += elements16) widen_at(x);
    widen_at(last);  // It overlaps the one before, in place of overrunning the row.
  }
}

template <bool IsVideo>
auto widen_function(std::size_t spacing) {
  return spacing == 1   ? widen_rows<1, IsVideo>
         : spacing == 2 ? widen_rows<2, IsVideo>
                        : widen_rows<4, IsVideo>;
}

inline void widen(const ByteSamples& from, std::int16_t* samples, std::size_t stride) {
  if (from.size.width < elements16) return plain_kernels.widen(from, samples, stride);
  const auto function = from.format.range == SampleRange::full ? widen_function<false>(from.format.spacing)
                                                               : widen_function<true>(from.format.spacing);
  function(from, samples, stride);
}

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
