#pragma once

#include "dsp/blocks_to_planes.hpp"
#include "model/pixels.hpp"

namespace jfif::dsp {

/// Upsamples planes and converts their colours, to the pixels that libjpeg-turbo gives.
class PlanesToPixels {
 public:
  PlanesToPixels(BlocksToPlanes& planes, ColourSpace colour_space, const Kernels& kernels,
                 Workspace& workspace);

  /// Fills `rows` with the area's next rows, as far as their blocks have arrived, and returns how many.
  /// `keeps_format` promises that later calls ask for the same format.
  std::uint32_t read(const MutableImageView& rows, bool keeps_format = true);
  /// Likewise, but drops them.
  std::uint32_t skip(std::uint32_t count) {
    ahead_.height = 0;
    return planes_.pass(count, BlocksToPlanes::Chroma::perhaps_later_rows);
  }

 private:
  /// Which of a plane's samples a row of the area is made from.
  struct Columns {
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    std::uint32_t skip = 0;  // Interpolated samples that lie before the area.
  };

  /// Rows are converted a few at a time, which spares narrow pictures most calls.
  static constexpr std::uint32_t most_rows = 16;
  using RowPointers = std::array<const std::uint8_t*, most_rows>;

  /// A call costs as much as a narrow row, so one who reads those singly gets copies of the next few.
  void convert_ahead(PixelFormat format);
  [[nodiscard]] Columns columns_of(const PlaneLayout::Plane& plane) const;
  /// For each row, a component's samples for each of the area's pixels, in `scratch` or elsewhere.
  RowPointers upsampled(std::size_t component, RowRange rows, std::uint8_t* scratch) const;
  void interpolate(std::size_t component, RowRange rows, std::uint8_t* scratch) const;
  const std::uint8_t* repeated(std::size_t component, const std::uint8_t* samples,
                               std::uint8_t* scratch) const;
  void convert(std::uint32_t top, const MutableImageView& pixels, Bytes upcoming,
               std::span<std::uint8_t> scratch) const;
  /// For CMYK, YCCK, and RGB that is wanted as gray. `scratch` has room for six rows.
  void convert_slowly(PlaneRows rows, const std::uint8_t* black, const MutableImageView& pixels,
                      std::uint8_t* scratch) const;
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
  std::uint32_t rows_at_once_;
  PerWorker<std::uint8_t> scratch_;
  BufferPool& buffers_;
  RowTrail trail_;
  std::optional<Band> ahead_band_;
  MutableImageView ahead_;  // The next rows, within that band.
};

}  // namespace jfif::dsp
