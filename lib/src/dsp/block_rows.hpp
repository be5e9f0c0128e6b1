#pragma once

#include "dsp/kernels.hpp"
#include "model/block_source.hpp"

namespace jfif::dsp {

/// Some neighbouring blocks of one component.
struct BlockStretch {
  /// A piece has at most 96 MCUs, or fewer of more blocks.
  static constexpr std::size_t most_blocks = max_blocks_in_piece;

  std::size_t component = 0;
  std::uint32_t x = 0;  // Of the first, in blocks.
  std::uint32_t y = 0;
  BlockRow row{};
};

/// Blocks that have no samples, and only fill out an MCU.
enum class HiddenBlocks : bool { left_out, included };

/// Calls `visit` with the blocks of these MCUs. Workers call it at the same time. It takes
/// frames of any number of components.
void for_each_stretch(const Frame& frame, BlockSource& source, McuRange mcus, Workspace& workspace,
                      const std::function<void(const BlockStretch&)>& visit,
                      HiddenBlocks hidden = HiddenBlocks::left_out);

/// Copies a stretch's coefficients in natural order.
void copy_natural(const Kernels& kernels, const BlockStretch& stretch, std::int16_t* to);

}  // namespace jfif::dsp
