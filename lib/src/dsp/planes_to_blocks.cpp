#include "dsp/planes_to_blocks.hpp"

#include "dsp/upcoming.hpp"

namespace jfif::dsp {

PlanesToBlocks::PlanesToBlocks(const Frame& frame, std::span<const ZigzagSteps> steps,
                               const PlaneSource& source, const Kernels& kernels, Workspace& workspace)
    : frame_(frame),
      source_(source),
      kernels_(kernels),
      offsets_(frame),
      // The odd extra keeps the rows of a block out of each other's cache sets.
      stride_(round_up(frame.mcus_in_piece() * frame.mcu_width(), SamplePlanes::row_unit) + 32),
      samples_(max_components * stride_ * frame.mcu_height(), workspace) {
  reciprocals_.reserve(steps.size());
  std::ranges::transform(steps, std::back_inserter(reciprocals_), reciprocals_of);
}

std::span<const Block> PlanesToBlocks::fetch(McuRange piece, std::span<Block> scratch, unsigned worker) {
  const Rectangle area = frame_.area_of(piece);
  const std::span<const ByteSamples> bytes = source_.plain_bytes();
  const bool is_in_place =
      !bytes.empty() && area.y + area.height <= frame_.height &&
      area.x + round_up(area.width, transform_unit * frame_.max_sampling.horizontal) <= frame_.width;
  is_in_place ? transform_bytes(area, bytes, scratch) : transform_samples(area, scratch, samples_[worker]);
  const std::span<Block> blocks = scratch.first(piece.count * frame_.blocks_in_mcu());
  blank_hidden_blocks(frame_, piece, blocks);
  return blocks;
}

void PlanesToBlocks::transform_samples(const Rectangle& area, std::span<Block> blocks,
                                       std::span<std::int16_t> samples) const {
  SamplePlanes planes{.stride = stride_};
  for (std::size_t c = 0; c < max_components; ++c)
    planes.tops[c] = &samples[c * frame_.mcu_height() * stride_];
  source_.read(area, frame_.max_sampling, planes);

  Upcoming upcoming(source_.rows_below(area), 0, area.height, frame_.mcus_across * frame_.blocks_in_mcu());
  upcoming.skip(area.x / frame_.mcu_width() * frame_.blocks_in_mcu());
  for (std::size_t c = 0; c < frame_.components.size(); ++c) {
    const Sampling sampling = frame_.components[c].sampling;
    const std::span<const std::uint32_t> offsets = offsets_.of(c, area.width / frame_.mcu_width());
    for (std::uint32_t row = 0; row < sampling.vertical; ++row) {
      kernels_.forward_dct(planes.row(c, 8 * row), stride_, reciprocals_for(c), offsets,
                           &blocks[row * sampling.horizontal], upcoming.take(offsets.size()));
    }
  }
}

void PlanesToBlocks::transform_bytes(const Rectangle& area, std::span<const ByteSamples> planes,
                                     std::span<Block> blocks) const {
  const std::uint32_t left = area.x / frame_.mcu_width();
  const std::uint32_t top = area.y / frame_.mcu_height();
  const std::uint32_t count = area.width / frame_.mcu_width();
  for (std::size_t c = 0; c < frame_.components.size(); ++c) {
    const ByteSamples& plane = planes[c];
    const auto [across, down] = frame_.components[c].sampling;
    Upcoming upcoming({plane.top, plane.size.width, plane.size.height, plane.stride, PixelFormat::gray},
                      8 * down * (top + 1), 8 * down, frame_.mcus_across * down);
    upcoming.skip(left * down);
    for (std::uint32_t row = 0; row < down; ++row) {
      kernels_.forward_dct_of_bytes(plane.row(8 * (down * top + row)) + 8 * across * left, plane.stride,
                                    reciprocals_for(c), offsets_.of(c, count), &blocks[row * across],
                                    upcoming.take(count));
    }
  }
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
        if (i % across >= visible_columns || i / across >= visible_rows) {
          blocks[at] = Block{{blocks[at - 1][0]}};
        }
      }
    }
  }
}

}  // namespace jfif::dsp
