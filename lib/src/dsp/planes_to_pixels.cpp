#include "dsp/planes_to_pixels.hpp"

namespace jfif::dsp {
namespace {

/// A row for each component, and three more for a row of RGB.
constexpr std::size_t scratch_rows = max_components + 3;

/// Upsampling part of a row starts and ends up to this many pixels outside it, both sides together.
constexpr std::size_t overhang = 4;

/// Samples of a CMYK file are inverted, as Adobe writes them, so each ink simply scales with black's.
std::uint8_t under_black(int ink, int black) {
  return static_cast<std::uint8_t>((ink * black + 127) / 255);
}

}  // namespace

PlanesToPixels::PlanesToPixels(BlocksToPlanes& planes, ColourSpace colour_space, const Kernels& kernels,
                               Workspace& workspace)
    : planes_(planes),
      layout_(planes.layout()),
      colour_space_(colour_space),
      kernels_(kernels),
      scratch_stride_(round_up(layout_.area.width + overhang + row_margin, 64)),
      scratch_(scratch_rows * scratch_stride_, workspace) {
  for (std::size_t c = 0; c < layout_.plane_count; ++c) columns_[c] = columns_of(layout_.planes[c]);
}

PlanesToPixels::Columns PlanesToPixels::columns_of(const PlaneLayout::Plane& plane) const {
  const Rectangle& area = layout_.area;
  if (!plane.smooth_across) return {area.x * plane.in_mcu.width / layout_.mcu.width, area.width};
  // The kernel takes the ends of what it is given for the picture's edges, so it gets their neighbours too.
  const std::uint32_t first = (std::max(area.x, 1U) - 1) / 2;
  return {first, std::min((area.x + area.width) / 2 + 1, plane.size.width) - first, area.x - 2 * first};
}

void PlanesToPixels::read(const MutableImageView& rows, bool keeps_format) {
  assert(rows.width == layout_.area.width);
  using Chroma = BlocksToPlanes::Chroma;
  const std::uint32_t top = planes_.next_row();
  const auto convert = [&](RowRange ready, unsigned worker) {
    // The upper half of the next MCU row's. The transforms ask for the lower half.
    const std::uint32_t height = layout_.mcu.height;
    const std::uint32_t first = ready.first + layout_.context_rows;
    Upcoming upcoming(rows, first - first % height + height - top, height / 2, height);
    upcoming.skip(first % height);
    for (std::uint32_t y = ready.first; y < ready.end; ++y) {
      convert_row(y, rows.row(y - top).data(), rows.format, upcoming.take(1), scratch_[worker]);
    }
  };
  const Chroma for_gray = keeps_format ? Chroma::no_rows : Chroma::perhaps_later_rows;
  planes_.produce(rows, needs_only_luma(rows.format) ? for_gray : Chroma::these_rows,
                  std::ref(convert));
}

const std::uint8_t* PlanesToPixels::interpolated(std::size_t component, std::uint32_t y,
                                                 std::uint8_t* scratch) const {
  const PlaneLayout::Plane& plane = layout_.planes[component];
  const auto [first, count, skip] = columns_[component];
  if (!plane.smooth_down) {
    const std::uint8_t* samples = planes_.samples(component, first, y);
    kernels_.upsample(samples, samples, count, Smoothing::horizontal, scratch);
    return scratch + skip;
  }
  const bool upper = y % 2 == 0;
  const std::uint32_t farther = upper ? std::max(y / 2, 1U) - 1 : std::min(y / 2 + 1, plane.size.height - 1);
  const Smoothing vertical = upper ? Smoothing::vertical_upper : Smoothing::vertical_lower;
  kernels_.upsample(planes_.samples(component, first, y / 2), planes_.samples(component, first, farther),
                    count, plane.smooth_across ? Smoothing::both : vertical, scratch);
  return scratch + skip;
}

const std::uint8_t* PlanesToPixels::repeated(std::size_t component, std::uint32_t y,
                                             std::uint8_t* scratch) const {
  const Size in_mcu = layout_.planes[component].in_mcu;
  const std::uint32_t first = columns_[component].first;
  const std::uint8_t* samples = planes_.samples(component, first, y * in_mcu.height / layout_.mcu.height);
  const std::size_t from = in_mcu.width;
  const std::size_t to = layout_.mcu.width;
  if (from == to) return samples;
  const Rectangle area = layout_.area;
  for (std::size_t phase = 0; phase < to; ++phase) {
    for (std::size_t x = phase, at = (area.x + phase) * from / to - first; x < area.width;
         x += to, at += from) {
      scratch[x] = samples[at];
    }
  }
  return scratch;
}

void PlanesToPixels::convert_row(std::uint32_t y, std::uint8_t* pixels, PixelFormat format, Bytes upcoming,
                                 std::span<std::uint8_t> scratch) const {
  const std::size_t width = layout_.area.width;
  const auto scratch_row = [&](std::size_t index) { return &scratch[index * scratch_stride_]; };
  const auto component = [&](std::size_t c) { return upsampled(c, y, scratch_row(c)); };
  const std::uint8_t* first = component(0);
  if (needs_only_luma(format)) {
    std::memcpy(pixels, first, width);
    return;
  }
  if (colour_space_ == ColourSpace::gray) {
    return kernels_.merge_rgb({first, first, first}, width, format, pixels, upcoming);
  }

  PlaneRows rows{first, component(1), component(2)};
  if (colour_space_ == ColourSpace::ycbcr) return kernels_.merge_ycbcr(rows, width, format, pixels, upcoming);

  if (colour_space_ != ColourSpace::rgb) {
    const bool is_ycck = colour_space_ == ColourSpace::ycck;
    std::uint8_t* inks = scratch_row(max_components);
    if (is_ycck) kernels_.merge_ycbcr(rows, width, PixelFormat::rgb, inks, {});
    const std::uint8_t* black = component(3);
    const auto ink = [&](std::size_t c, std::size_t x) {
      return is_ycck ? static_cast<std::uint8_t>(255 - inks[3 * x + c]) : rows[c][x];
    };
    if (format == PixelFormat::cmyk) {
      for (std::size_t x = 0; x < width; ++x) {
        std::ranges::copy(std::array{ink(0, x), ink(1, x), ink(2, x), black[x]}, pixels + 4 * x);
      }
      return;
    }
    for (std::size_t c = 0; c < 3; ++c) {
      std::uint8_t* colour = scratch_row(c);
      for (std::size_t x = 0; x < width; ++x) colour[x] = under_black(ink(c, x), black[x]);
      rows[c] = colour;
    }
  }
  if (format != PixelFormat::gray) return kernels_.merge_rgb(rows, width, format, pixels, upcoming);
  for (std::size_t x = 0; x < width; ++x) pixels[x] = luma_of(rows[0][x], rows[1][x], rows[2][x]);
}

}  // namespace jfif::dsp
