#include "dsp/plane_layout.hpp"

namespace jfif::dsp {
namespace {

// The choices here are libjpeg's, so that the pixels are too.
PlaneLayout::Plane plan_plane(const Frame& frame, Sampling sampling, unsigned eighths, Size mcu,
                              PlaneLayout::Use use) {
  PlaneLayout::Plane plane{.block_size = eighths};
  // In a scaled picture, a larger transform does the upsampling where it can.
  while (use != PlaneLayout::Use::planes && plane.block_size < 8 &&
         mcu.width % (2 * plane.block_size * sampling.horizontal) == 0 &&
         mcu.height % (2 * plane.block_size * sampling.vertical) == 0) {
    plane.block_size *= 2;
  }
  plane.in_mcu = {plane.block_size * sampling.horizontal, plane.block_size * sampling.vertical};
  plane.size = {ceil_div(frame.width * plane.in_mcu.width, frame.mcu_width()),
                ceil_div(frame.height * plane.in_mcu.height, frame.mcu_height())};
  if (use != PlaneLayout::Use::pixels || eighths == 1) return plane;

  // Only doubling is smoothed. Other ratios, and the narrowest pictures, repeat samples.
  const bool same_across = mcu.width == plane.in_mcu.width;
  const bool same_down = mcu.height == plane.in_mcu.height;
  const bool double_across = mcu.width == 2 * plane.in_mcu.width && plane.size.width > 2;
  const bool double_down = mcu.height == 2 * plane.in_mcu.height;
  plane.smooth_across = double_across && (same_down || double_down);
  plane.smooth_down = double_down && (same_across || double_across);
  return plane;
}

}  // namespace

PlaneLayout::PlaneLayout(const Frame& frame, unsigned eighths, const Rectangle& wanted, Use use)
    : area(wanted),
      mcu{frame.max_sampling.horizontal * eighths, frame.max_sampling.vertical * eighths},
      plane_count(frame.components.size()) {
  const auto mcus_around = [&](std::uint32_t columns, std::uint32_t rows) {
    const std::uint32_t x = (area.x - std::min(area.x, columns)) / mcu.width;
    const std::uint32_t y = (area.y - std::min(area.y, rows)) / mcu.height;
    return Rectangle{x, y,
                     std::min(ceil_div(area.x + area.width + columns, mcu.width), frame.mcus_across) - x,
                     std::min(ceil_div(area.y + area.height + rows, mcu.height), frame.mcus_down) - y};
  };
  std::uint32_t context_columns = 0;
  for (std::size_t c = 0; c < plane_count; ++c) {
    Plane& plane = planes[c] = plan_plane(frame, frame.components[c].sampling, eighths, mcu, use);
    plane.mcus = mcus_around(plane.smooth_across ? 1 : 0, plane.smooth_down ? 1 : 0);
    if (plane.smooth_across) context_columns = 1;
    if (plane.smooth_down) context_rows = 1;
  }
  mcus = mcus_around(context_columns, context_rows);
}

}  // namespace jfif::dsp
