#pragma once

#include "dsp/blocks_to_planes.hpp"

namespace jfif::dsp {

/// Upsamples planes and converts their colours, to the pixels that libjpeg-turbo gives.
class PlanesToPixels {
 public:
  PlanesToPixels(BlocksToPlanes& planes, ColourSpace colour_space, const Kernels& kernels,
                 Workspace& workspace);

  /// Fills `rows` with the area's next rows. `keeps_format` promises that later calls ask for the same
  /// format.
  void read(const MutableImageView& rows, bool keeps_format = true);

 private:
  /// Which of a plane's samples a row of the area is made from.
  struct Columns {
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    std::uint32_t skip = 0;  // Interpolated samples that lie before the area.
  };

  [[nodiscard]] Columns columns_of(const PlaneLayout::Plane& plane) const;
  /// A component's samples for each pixel of the area's part of a row, in `scratch` or elsewhere.
  const std::uint8_t* upsampled(std::size_t component, std::uint32_t y, std::uint8_t* scratch) const {
    const PlaneLayout::Plane& plane = layout_.planes[component];
    if (plane.in_mcu == layout_.mcu) return planes_.samples(component, layout_.area.x, y);
    return plane.smooth_across || plane.smooth_down ? interpolated(component, y, scratch)
                                                    : repeated(component, y, scratch);
  }
  const std::uint8_t* interpolated(std::size_t component, std::uint32_t y, std::uint8_t* scratch) const;
  const std::uint8_t* repeated(std::size_t component, std::uint32_t y, std::uint8_t* scratch) const;
  void convert_row(std::uint32_t y, std::uint8_t* pixels, PixelFormat format, Bytes upcoming,
                   std::span<std::uint8_t> scratch) const;
  [[nodiscard]] bool needs_only_luma(PixelFormat format) const {
    return format == PixelFormat::gray &&
           (colour_space_ == ColourSpace::gray || colour_space_ == ColourSpace::ycbcr);
  }

  BlocksToPlanes& planes_;
  const PlaneLayout& layout_;
  ColourSpace colour_space_;
  const Kernels& kernels_;
  std::array<Columns, max_components> columns_;
  std::size_t scratch_stride_;
  PerWorker<std::uint8_t> scratch_;
};

}  // namespace jfif::dsp
