#include "dsp/block_rows.hpp"

namespace jfif::dsp {

void for_each_stretch(const Frame& frame, BlockSource& source, McuRange mcus, Workspace& workspace,
                      const std::function<void(const BlockStretch&)>& visit, HiddenBlocks hidden) {
  const std::size_t across = frame.mcus_across;
  PerWorker<Block> scratch(std::min(frame.mcus_in_piece(), across) * frame.blocks_in_mcu(), workspace);
  const auto visit_piece = [&](McuRange piece, unsigned worker) {
    const Block* blocks = source.fetch(piece, scratch[worker], worker).data();
    std::array<std::uint32_t, BlockStretch::most_blocks> offsets;
    for (std::size_t c = 0; c < frame.components.size(); ++c) {
      const Component& component = frame.components[c];
      const auto [wide, high] = component.sampling;
      std::size_t count = 0;
      for (std::size_t mcu = 0; mcu < piece.count; ++mcu) {
        for (std::size_t i = 0; i < wide; ++i)
          offsets[count++] = static_cast<std::uint32_t>(mcu * frame.blocks_in_mcu() + i);
      }
      const auto x = static_cast<std::uint32_t>(piece.first % across * wide);
      const auto top = static_cast<std::uint32_t>(piece.first / across * high);
      const Size shown = hidden == HiddenBlocks::included
                             ? Size{UINT32_MAX, UINT32_MAX}
                             : Size{component.blocks_across(), component.blocks_down()};
      const std::span visible = std::span(offsets).first(std::min<std::size_t>(count, shown.width - x));
      for (std::uint32_t y = top; y < std::min(top + high, shown.height); ++y) {
        visit({c, x, y, {blocks + component.first_block + std::size_t{y - top} * wide, visible}});
      }
    }
  };
  const std::size_t first_row = mcus.first / across;
  workspace.pool.run(ceil_div(mcus.end(), across) - first_row, [&](std::size_t index, unsigned worker) {
    const std::size_t first = std::max((first_row + index) * across, mcus.first);
    const std::size_t end = std::min((first_row + index + 1) * across, mcus.end());
    frame.for_each_piece({first, end - first}, [&](McuRange piece) { visit_piece(piece, worker); });
  });
}

void copy_natural(const Kernels& kernels, const BlockStretch& stretch, std::int16_t* to) {
  std::array<Block, BlockStretch::most_blocks> natural;
  kernels.to_natural_order(stretch.row.blocks, stretch.row.offsets, natural.data());
  std::memcpy(to, natural.data(), stretch.row.offsets.size() * sizeof(Block));
}

}  // namespace jfif::dsp
