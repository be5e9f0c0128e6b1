#include "dsp/planes_to_blocks.hpp"

namespace jfif::dsp {

PlanesToBlocks::PlanesToBlocks(const Frame& frame, std::span<const ZigzagSteps> steps,
                               const PlaneSource& source, const Kernels& kernels, Workspace& workspace)
    : frame_(frame),
      source_(source),
      kernels_(kernels),
      // The odd extra keeps the rows of a block out of each other's cache sets.
      stride_(round_up(frame.mcus_in_piece() * frame.mcu_width(), split_unit) + 32),
      samples_(max_components * stride_ * frame.mcu_height(), workspace) {
  reciprocals_.reserve(steps.size());
  std::ranges::transform(steps, std::back_inserter(reciprocals_), reciprocals_of);
  offsets_.reserve(frame.components.size());
  for (std::size_t c = 0; c < frame.components.size(); ++c)
    offsets_.push_back(block_offsets_in_piece(frame, c));
}

std::span<const Block> PlanesToBlocks::fetch(McuRange piece, std::span<Block> scratch, unsigned worker) {
  SamplePlanes planes{.stride = stride_};
  for (std::size_t c = 0; c < max_components; ++c)
    planes.tops[c] = &samples_[worker][c * frame_.mcu_height() * stride_];
  source_.read(frame_.area_of(piece), frame_.max_sampling, planes);

  for (std::size_t c = 0; c < frame_.components.size(); ++c) {
    const auto [across, down] = frame_.components[c].sampling;
    for (std::size_t row = 0; row < down; ++row) {
      kernels_.forward_dct(planes.row(c, 8 * row), stride_, reciprocals_.empty() ? nullptr : &reciprocals_[c],
                           std::span(offsets_[c]).first(piece.count * across), &scratch[row * across]);
    }
  }
  const std::span<Block> blocks = scratch.first(piece.count * frame_.blocks_in_mcu());
  blank_hidden_blocks(frame_, piece, blocks);
  return blocks;
}

void blank_hidden_blocks(const Frame& frame, McuRange piece, std::span<Block> blocks) {
  const std::size_t left = piece.first % frame.mcus_across;
  for (const Component& component : frame.components) {
    if (component.sampling.blocks() == 1) continue;
    const auto [across, down] = component.sampling;
    const std::size_t visible_rows = component.blocks_down() - piece.first / frame.mcus_across * down;
    // Above the bottom row, only the last MCU can have any.
    for (std::size_t mcu = visible_rows < down ? 0 : piece.count - 1; mcu < piece.count; ++mcu) {
      const std::size_t visible_columns = component.blocks_across() - (left + mcu) * across;
      for (std::size_t i = 1; i < component.sampling.blocks(); ++i) {
        const std::size_t at = mcu * frame.blocks_in_mcu() + component.first_block + i;
        if (i % across >= visible_columns || i / across >= visible_rows)
          blocks[at] = Block{{blocks[at - 1][0]}};
      }
    }
  }
}

}  // namespace jfif::dsp
