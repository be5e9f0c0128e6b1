#pragma once

#include <jfif/decode.hpp>

#include "base/thread_pool.hpp"
#include "dsp/kernels.hpp"
#include "model/block_source.hpp"

namespace jfif::dsp {

/// Turns blocks into pixels, from top to bottom. It transforms a band of MCU rows into a ring of sample
/// planes, and upsamples and converts the rows whose neighbours are all there.
class Renderer {
 public:
  /// `steps` has a table for each component.
  Renderer(const Frame& frame, std::span<const ZigzagSteps> steps, ColourSpace colour_space, Scale scale,
           const Kernels& kernels, ThreadPool& pool);

  /// Fills `rows` with the next rows of the picture.
  void render(BlockSource& source, MutableImageView rows);

  [[nodiscard]] std::uint32_t rows_left() const { return height_ - next_row_; }

 private:
  /// A component's samples, and how they become full rows.
  struct Plane {
    [[nodiscard]] std::uint8_t* row(std::size_t y) const {
      return &samples[row_margin + y % ring_rows * stride];
    }

    Block steps;
    std::vector<std::uint32_t> offsets;
    unsigned block_size = 8;  // Samples a side that a block yields.
    Sampling in_mcu;          // Samples across and down an MCU.
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    bool smooth_across = false;
    bool smooth_down = false;
    std::size_t stride = 0;
    std::size_t ring_rows = 0;
    Buffer<std::uint8_t> samples;
  };

  struct Destination {
    [[nodiscard]] std::uint32_t end_row() const { return first_row + rows.height; }

    MutableImageView rows;
    std::uint32_t first_row = 0;
  };

  [[nodiscard]] Plane make_plane(std::size_t component, const ZigzagSteps& steps, unsigned divisor) const;
  /// How many rows of pixels these first MCUs determine.
  [[nodiscard]] std::uint32_t rows_complete(std::size_t mcus) const;
  void render_band(BlockSource& source, const Destination& destination);
  void convert_rows(std::uint32_t first, std::uint32_t end, const Destination& destination,
                    unsigned worker) const;
  void transform_piece(McuRange piece, std::span<const Block> blocks) const;
  const std::uint8_t* full_row(const Plane& plane, std::uint32_t y, std::uint8_t* scratch) const;
  void convert_row(std::uint32_t y, std::uint8_t* pixels, PixelFormat format, unsigned worker) const;

  const Frame& frame_;
  ColourSpace colour_space_;
  const Kernels& kernels_;
  ThreadPool& pool_;
  std::uint32_t width_;
  std::uint32_t height_;
  Sampling pixels_in_mcu_;
  std::size_t band_height_;  // In MCU rows.
  std::vector<Plane> planes_;
  std::uint32_t context_rows_ = 0;                     // 1 if upsampling looks at the rows above and below.
  std::vector<std::atomic<std::uint8_t>> sides_done_;  // For each seam between a band's MCU rows.
  PieceScratch piece_scratch_;
  std::size_t scratch_stride_;
  Buffer<std::uint8_t> row_scratch_;

  std::size_t next_mcu_ = 0;
  std::size_t prepared_end_ = 0;
  std::uint32_t next_row_ = 0;
};

}  // namespace jfif::dsp
