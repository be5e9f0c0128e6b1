#pragma once

#include "base/buffer.hpp"
#include "dsp/plane_source.hpp"
#include "tune/model.hpp"

namespace jfif::tune {

/// From these on, a sample rounds to 255 and to 0.
inline constexpr std::int16_t white_sample = 127 * dsp::sample_unit - dsp::sample_unit / 2;
inline constexpr std::int16_t black_sample = -128 * dsp::sample_unit + dsp::sample_unit / 2;

/// One MCU row of a picture as planes of samples (see dsp::sample_unit). Unlike the plain encoder it sees the
/// rows above and below, so it can downsample with a filter that is wider than the pixels it replaces.
class RowPlanes {
 public:
  RowPlanes(const dsp::PlaneSource& picture, const Frame& frame, const Model& model,
            const dsp::Kernels& kernels);

  void load(std::size_t mcu_row);

  /// Transforms the loaded row into its unquantized blocks.
  void transform(std::span<Block> blocks) const;

  /// A row of luma, counted from the MCU row's top. One more row and column follow the last.
  [[nodiscard]] const std::int16_t* luma(std::size_t y) const { return row(0, context + y); }

 private:
  /// The filter reaches 4 samples out, and compensation needs one more pair on each side.
  static constexpr std::size_t context = 6;

  [[nodiscard]] std::size_t index_of(std::size_t plane, std::size_t y) const {
    return (plane * rows_ + y) * stride_ + margin;
  }
  [[nodiscard]] std::int16_t* row(std::size_t plane, std::size_t y) { return &samples_[index_of(plane, y)]; }
  [[nodiscard]] const std::int16_t* row(std::size_t plane, std::size_t y) const {
    return &samples_[index_of(plane, y)];
  }
  void repeat_edges(std::size_t plane, std::size_t y);
  void downsample(std::size_t component);
  void upsample(std::size_t component, std::size_t y);
  void compensate_luma();

  static constexpr std::size_t margin = 32;
  const dsp::PlaneSource& picture_;
  const Frame& frame_;
  const Model& model_;
  const dsp::Kernels& kernels_;
  std::array<std::int16_t, 2> outer_taps_;
  std::size_t width_;  // Of whole MCUs.
  std::size_t stride_;
  std::size_t rows_;
  Buffer<std::int16_t> samples_;  // Y, Cb and Cr at full size, Cb and Cr downsampled, and a scratch plane.
  PieceOffsets offsets_;
};

}  // namespace jfif::tune
