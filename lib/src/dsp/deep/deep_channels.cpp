#include "dsp/deep/deep_channels.hpp"

#include "dsp/constants.hpp"
#include "dsp/kernels.hpp"
#include "simd/compiled_for.hpp"

namespace jfif::dsp {
namespace {

/// Doubles a row of sums by libjpeg's triangle filter. There is room for a further sum on both sides.
void interpolate_across(std::uint16_t* JFIF_RESTRICT sums, std::size_t count, std::array<int, 2> biases,
                        int shift, std::uint16_t* JFIF_RESTRICT out) {
  sums[-1] = sums[0];
  sums[count] = sums[count - 1];
  for (std::size_t x = 0; x < count; ++x) {
    const std::uint16_t* at = sums + x;
    out[2 * x] = static_cast<std::uint16_t>((3 * at[0] + at[-1] + biases[0]) >> shift);
    out[2 * x + 1] = static_cast<std::uint16_t>((3 * at[0] + at[1] + biases[1]) >> shift);
  }
}

/// Whole multiples of the chroma are added apart, so that 16-bit samples stay within 32 bits.
void ycbcr_to_rgb(const std::uint16_t* JFIF_RESTRICT luma, const std::uint16_t* JFIF_RESTRICT blue_chroma,
                  const std::uint16_t* JFIF_RESTRICT red_chroma, std::size_t count, int largest,
                  std::uint16_t* JFIF_RESTRICT red, std::uint16_t* JFIF_RESTRICT green,
                  std::uint16_t* JFIF_RESTRICT blue) {
  constexpr int one = 1 << 16;
  const int centre = (largest + 1) / 2;
  for (std::size_t x = 0; x < count; ++x) {
    const int cb = blue_chroma[x] - centre;
    const int cr = red_chroma[x] - centre;
    const auto sample = [&](int whole, int fraction) {
      return static_cast<std::uint16_t>(
          std::min(std::max(luma[x] + whole + ((fraction + one / 2) >> 16), 0), largest));
    };
    red[x] = sample(cr, (red_from_cr - one) * cr);
    green[x] = sample(-cr, green_from_cb * cb + (green_from_cr + one) * cr);
    blue[x] = sample(2 * cb, (blue_from_cb - 2 * one) * cb);
  }
}

}  // namespace

DeepChannels::DeepChannels(const Source& source, std::size_t count, Isa isa)
    : source_(source),
      count_(count),
      isa_(isa),
      width_(source.frame.width),
      stride_(width_ + 4),
      scratch_((source.planes.size() + 3) * stride_),
      rows_(std::max(source.planes.size(), count)) {
  if (source.interpolates && source.colours != ColourSpace::unknown) {
    smoothing_ = PlaneLayout(source.frame, Scale::full, {0, 0, 1, 1}, PlaneLayout::Use::pixels).planes;
  }
}

ChannelRows DeepChannels::row(std::uint32_t y) {
  const ColourSpace colours = source_.colours;
  const bool is_first_plane = colours == ColourSpace::gray || (colours == ColourSpace::ycbcr && count_ == 1);
  compiled_for(isa_, [&] {
    if (is_first_plane) {
      std::ranges::fill(rows_, upsampled(0, y));
      return;
    }
    for (std::size_t c = 0; c < source_.planes.size(); ++c) rows_[c] = upsampled(c, y);
    if (colours == ColourSpace::ycbcr || colours == ColourSpace::ycck) convert_ycbcr();
    if (colours == ColourSpace::cmyk || colours == ColourSpace::ycck) convert_inks();
    if (count_ == 1) convert_to_luma();
  });
  return std::span(rows_).first(count_);
}

const std::uint16_t* DeepChannels::upsampled(std::size_t component, std::uint32_t y) {
  const Image16& plane = source_.planes[component];
  const Sampling from = source_.frame.components[component].sampling;
  const Sampling to = source_.frame.max_sampling;
  const std::uint16_t* nearer = plane.row(y * from.vertical / to.vertical).data();
  std::uint16_t* out = room(component);
  const bool is_smooth_across = component < max_components && smoothing_[component].smooth_across;
  const bool is_smooth_down = component < max_components && smoothing_[component].smooth_down;
  if (!is_smooth_across && !is_smooth_down) {
    if (from.horizontal == to.horizontal) return nearer;
    for (std::size_t phase = 0; phase < to.horizontal; ++phase) {
      for (std::size_t x = phase, at = phase * from.horizontal / to.horizontal; x < width_;
           x += to.horizontal, at += from.horizontal) {
        out[x] = nearer[at];
      }
    }
    return out;
  }

  // Only a DCT's 12 bits come here, so four times a sample fits.
  std::uint16_t* sums = room_for_channel(0) + 1;
  const std::size_t count = plane.width;
  if (!is_smooth_down) {
    std::copy_n(nearer, count, sums);
    interpolate_across(sums, count, {1, 2}, 2, out);
    return out;
  }
  const bool is_farther_above = y % 2 == 0;
  const std::uint16_t* farther =
      plane.row(is_farther_above ? std::max(y / 2, 1U) - 1 : std::min(y / 2 + 1, plane.height - 1)).data();
  for (std::size_t x = 0; x < count; ++x) sums[x] = static_cast<std::uint16_t>(3 * nearer[x] + farther[x]);
  if (is_smooth_across) {
    interpolate_across(sums, count, {8, 7}, 4, out);
  } else {
    for (std::size_t x = 0; x < count; ++x)
      out[x] = static_cast<std::uint16_t>((sums[x] + (is_farther_above ? 1 : 2)) >> 2);
  }
  return out;
}

void DeepChannels::convert_ycbcr() {
  ycbcr_to_rgb(rows_[0], rows_[1], rows_[2], width_, (1 << source_.precision) - 1, room_for_channel(0),
               room_for_channel(1), room_for_channel(2));
  for (std::size_t c = 0; c < 3; ++c) rows_[c] = room_for_channel(c);
}

// As PlanesToPixels has it: the inks are inverted, and each scales with black.
void DeepChannels::convert_inks() {
  const std::uint32_t largest = (1U << source_.precision) - 1;
  const bool is_ycck = source_.colours == ColourSpace::ycck;
  for (std::size_t c = 0; c < 3; ++c) {
    std::uint16_t* out = room_for_channel(c);
    for (std::size_t x = 0; x < width_; ++x) {
      const std::uint32_t ink = is_ycck ? largest - rows_[c][x] : rows_[c][x];
      out[x] = static_cast<std::uint16_t>(count_ == 4 ? ink : (ink * rows_[3][x] + largest / 2) / largest);
    }
    rows_[c] = out;
  }
}

void DeepChannels::convert_to_luma() {
  std::uint16_t* out = room_for_channel(0);
  for (std::size_t x = 0; x < width_; ++x)
    out[x] = luma_of<std::uint16_t>(rows_[0][x], rows_[1][x], rows_[2][x]);
  rows_[0] = out;
}

}  // namespace jfif::dsp
