#include "edit/edited_blocks.hpp"

#include "dsp/planes_to_blocks.hpp"

namespace jfif::codec {

EditedBlocks::EditedBlocks(const Frame& source, std::span<const Block> blocks, const EditPlan& plan,
                           const Frame& part, std::size_t first_component, const dsp::Kernels& kernels)
    : column_terms_(part.mcus_across * part.blocks_in_mcu()),
      row_terms_(part.mcus_down * part.blocks_in_mcu()),
      blocks_(blocks),
      part_(part),
      turn_(plan.turn),
      kernels_(kernels) {
  for (std::size_t block = 0; block < part.blocks_in_mcu(); ++block) {
    const Component& component = part.components[part.component_of_block[block]];
    const std::size_t c = first_component + part.component_of_block[block];
    const Component& turned = plan.turned.components[c];
    const auto term = [&](std::uint32_t at, std::uint32_t count, bool mirrors, bool is_source_column) {
      at = std::min(at, count - 1);  // Blocks that only fill out an MCU have no source.
      if (mirrors) at = count - 1 - at;
      return static_cast<std::uint32_t>(is_source_column
                                            ? source.block_index(c, at, 0) - source.block_index(c, 0, 0)
                                            : source.block_index(c, 0, at));
    };
    const auto [across, down] = component.sampling;
    const auto within = static_cast<std::uint32_t>(block - component.first_block);
    for (std::uint32_t mcu = 0; mcu < part.mcus_across; ++mcu) {
      const std::uint32_t x = plan.first_mcu_x * turned.sampling.horizontal + mcu * across + within % across;
      column_terms_[mcu * part.blocks_in_mcu() + block] =
          term(x, turned.blocks_across(), turn_.mirrors_x, !turn_.transposes);
    }
    for (std::uint32_t mcu = 0; mcu < part.mcus_down; ++mcu) {
      const std::uint32_t y = plan.first_mcu_y * turned.sampling.vertical + mcu * down + within / across;
      row_terms_[mcu * part.blocks_in_mcu() + block] =
          term(y, turned.blocks_down(), turn_.mirrors_y, turn_.transposes);
    }
  }
}

std::span<const Block> EditedBlocks::fetch(McuRange piece, std::span<Block> scratch, unsigned /*worker*/) {
  const std::size_t in_mcu = part_.blocks_in_mcu();
  const std::span columns =
      std::span(column_terms_).subspan(piece.first % part_.mcus_across * in_mcu, piece.count * in_mcu);
  const std::span row = std::span(row_terms_).subspan(piece.first / part_.mcus_across * in_mcu, in_mcu);
  std::array<std::uint32_t, max_blocks_in_piece> offsets{};
  for (std::size_t mcu = 0; mcu < columns.size(); mcu += in_mcu) {
    for (std::size_t block = 0; block < in_mcu; ++block) {
      offsets[mcu + block] = columns[mcu + block] + row[block];
    }
  }
  scratch = scratch.first(columns.size());
  if (kernels_.turn_blocks(blocks_.data(), std::span(offsets).first(scratch.size()), turn_, scratch.data())) {
    has_clamped_ = true;
  }
  dsp::blank_hidden_blocks(part_, piece, scratch);
  return scratch;
}

}  // namespace jfif::codec
