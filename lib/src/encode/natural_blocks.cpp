#include "encode/natural_blocks.hpp"

#include <numeric>

#include "dsp/planes_to_blocks.hpp"
#include "entropy/write/scan_coder.hpp"

namespace jfif::codec {

NaturalBlocks::NaturalBlocks(const Frame& frame, std::span<const BlockRows> components, bool keeps_large_dc,
                             const dsp::Kernels& kernels, Workspace& workspace)
    : frame_(frame),
      components_(components),
      keeps_large_dc_(keeps_large_dc),
      kernels_(kernels),
      natural_(frame.blocks_in_piece(), workspace.buffers),
      offsets_(frame.blocks_in_piece()) {
  std::iota(offsets_.begin(), offsets_.end(), 0);
}

void NaturalBlocks::gather(McuRange piece) {
  const std::size_t left = piece.first % frame_.mcus_across;
  const std::size_t top = piece.first / frame_.mcus_across;
  const std::size_t in_mcu = frame_.blocks_in_mcu();
  for (std::size_t c = 0; c < components_.size(); ++c) {
    const Component& component = frame_.components[c];
    const auto [across, down] = component.sampling;
    // Blocks that only fill out an MCU get any of the others, for now.
    const std::size_t last_x = component.blocks_across() - 1;
    for (std::size_t i = 0; i < component.sampling.blocks(); ++i) {
      const std::int16_t* row =
          components_[c][std::min<std::size_t>(top * down + i / across, component.blocks_down() - 1)];
      Block* to = &natural_[component.first_block + i];
      for (std::size_t mcu = 0, x = left * across + i % across; mcu < piece.count; ++mcu, x += across)
        std::memcpy(to + mcu * in_mcu, row + 64 * std::min(x, last_x), sizeof(Block));
    }
  }
}

std::span<const Block> NaturalBlocks::fetch(McuRange piece, std::span<Block> scratch, unsigned /*worker*/) {
  const std::span blocks = scratch.first(piece.count * frame_.blocks_in_mcu());
  const std::span offsets = std::span(offsets_).first(blocks.size());
  gather(piece);
  kernels_.to_zigzag_order(natural_.data(), offsets, blocks.data());
  if (kernels_.turn_blocks(blocks.data(), offsets, {}, blocks.data())) {
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      const auto [least, most] = std::ranges::minmax(std::span(natural_[i]).subspan(1));
      if (least < -max_coefficient || most > max_coefficient) entropy::throw_out_of_range();
      if (keeps_large_dc_) blocks[i][0] = natural_[i][0];
    }
    has_clamped_ = !keeps_large_dc_;
  }
  dsp::blank_hidden_blocks(frame_, piece, blocks);
  return blocks;
}

}  // namespace jfif::codec
