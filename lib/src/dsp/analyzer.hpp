#pragma once

#include <optional>

#include "dsp/kernels.hpp"
#include "model/block_source.hpp"

namespace jfif::dsp {

/// Turns pixels into blocks, a piece at a time: colour conversion, downsampling, DCT and quantization.
class Analyzer final : public BlockSource {
 public:
  /// `steps` has a table for each component, or is empty for unquantized coefficients.
  Analyzer(const Frame& frame, std::span<const ZigzagSteps> steps, const Kernels& kernels, unsigned workers);

  /// Lends the rows from `first_row` on. Past the last of them, the picture repeats it.
  void show(const ImageView& rows, std::uint32_t first_row) {
    rows_ = rows;
    first_row_ = first_row;
  }

  std::span<const Block> fetch(McuRange piece, std::span<Block> scratch, unsigned worker) override;

 private:
  /// A worker's samples: one plane for each of Y, Cb and Cr.
  [[nodiscard]] std::int16_t* plane(unsigned worker, std::size_t component) const {
    return samples_.data() + (3 * worker + component) * frame_.mcu_height() * stride_;
  }
  void split(McuRange piece, unsigned worker) const;

  const Frame& frame_;
  const Kernels& kernels_;
  std::vector<Block> reciprocals_;
  std::vector<std::vector<std::uint32_t>> offsets_;
  std::size_t stride_;
  Buffer<std::int16_t> samples_;
  ImageView rows_;
  std::uint32_t first_row_ = 0;
};

/// Splits `needed` pixels of rows that have `available`, repeating the last. It may write up to a multiple of
/// `split_unit`. For gray pixels it writes no chroma.
void split_padded(const Kernels& kernels, SplitRows rows, PixelFormat format, Sampling sampling,
                  std::size_t available, std::size_t needed);

/// Luma blocks that only fill out an MCU are never seen. This gives them the cheapest content: the DC of
/// the block before and nothing else.
void blank_hidden_blocks(const Frame& frame, McuRange piece, std::span<Block> blocks);

}  // namespace jfif::dsp
