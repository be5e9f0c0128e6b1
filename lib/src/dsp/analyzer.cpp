#include "dsp/analyzer.hpp"

#include <algorithm>
#include <cstring>

namespace jfif::dsp {

Analyzer::Analyzer(const Frame& frame, std::span<const ZigzagSteps> steps, const Kernels& kernels,
                   unsigned workers)
    : frame_(frame),
      kernels_(kernels),
      // The odd extra keeps the rows of a block out of each other's cache sets.
      stride_(round_up(frame.mcus_in_piece() * frame.mcu_width(), split_unit) + 32),
      samples_(3 * stride_ * frame.mcu_height() * workers) {
  std::ranges::transform(steps, std::back_inserter(reciprocals_), reciprocals_of);
  for (std::size_t c = 0; c < frame.components.size(); ++c) {
    offsets_.push_back(block_offsets_in_piece(frame, c));
  }
}

std::span<const Block> Analyzer::fetch(McuRange piece, std::span<Block> scratch, unsigned worker) {
  split(piece, worker);
  for (std::size_t c = 0; c < frame_.components.size(); ++c) {
    const auto [across, down] = frame_.components[c].sampling;
    for (std::size_t row = 0; row < down; ++row) {
      kernels_.forward_dct(plane(worker, c) + 8 * row * stride_, stride_,
                           reciprocals_.empty() ? nullptr : &reciprocals_[c],
                           std::span(offsets_[c]).first(piece.count * across), &scratch[row * across]);
    }
  }
  const std::span<Block> blocks = scratch.first(piece.count * frame_.blocks_in_mcu());
  blank_hidden_blocks(frame_, piece, blocks);
  return blocks;
}

void Analyzer::split(McuRange piece, unsigned worker) const {
  const std::size_t left = piece.first % frame_.mcus_across * frame_.mcu_width();
  const auto top = static_cast<std::uint32_t>(piece.first / frame_.mcus_across * frame_.mcu_height());
  const std::uint32_t down = frame_.max_sampling.vertical;
  for (std::uint32_t row = 0; row < 8; ++row) {
    SplitRows rows{.cb = plane(worker, 1) + row * stride_, .cr = plane(worker, 2) + row * stride_};
    for (std::uint32_t i = 0; i < 2; ++i) {
      const std::uint32_t y = row * down + i % down;
      const std::uint32_t shown = std::min(top + y - first_row_, rows_.height - 1);
      rows.pixels[i] = &rows_.row(shown)[left * bytes_per_pixel(rows_.format)];
      rows.y[i] = plane(worker, 0) + y * stride_;
    }
    split_padded(kernels_, rows, rows_.format, frame_.max_sampling, frame_.width - left,
                 piece.count * frame_.mcu_width());
  }
}

void split_padded(const Kernels& kernels, SplitRows rows, PixelFormat format, Sampling sampling,
                  std::size_t available, std::size_t needed) {
  const auto convert = [&](std::size_t count) {
    if (format == PixelFormat::gray) {
      kernels.split_gray(rows.pixels[0], count, rows.y[0]);
    } else {
      kernels.split_colour(rows, count, format, sampling);
    }
  };
  const std::size_t direct = std::min(round_up(needed, split_unit), available / split_unit * split_unit);
  convert(direct);
  if (direct >= needed) return;

  // The row's end goes through a copy, in which the last pixel repeats to the end of the MCU.
  const std::size_t pixel_size = bytes_per_pixel(format);
  const std::size_t real = (available - direct) * pixel_size;
  std::array<std::array<std::uint8_t, 4 * split_unit>, 2> copies{};
  for (std::size_t i = 0; i < sampling.vertical; ++i) {
    auto& copy = copies[i];
    std::memcpy(copy.data(), rows.pixels[i] + direct * pixel_size, real);
    for (std::size_t at = real; at < (needed - direct) * pixel_size; ++at) copy[at] = copy[at - pixel_size];
    rows.pixels[i] = copy.data();
    rows.y[i] += direct;
  }
  rows.cb += direct / sampling.horizontal;
  rows.cr += direct / sampling.horizontal;
  convert(split_unit);
}

void blank_hidden_blocks(const Frame& frame, McuRange piece, std::span<Block> blocks) {
  const Component& luma = frame.components[0];
  const auto [across, down] = luma.sampling;
  const std::size_t left = piece.first % frame.mcus_across;
  const std::size_t visible_rows = luma.blocks_down() - piece.first / frame.mcus_across * down;
  // Above the bottom row, only the last MCU can have any.
  for (std::size_t mcu = visible_rows < down ? 0 : piece.count - 1; mcu < piece.count; ++mcu) {
    const std::size_t visible_columns = luma.blocks_across() - (left + mcu) * across;
    for (std::size_t i = 1; i < luma.sampling.blocks(); ++i) {
      const std::size_t at = mcu * frame.blocks_in_mcu() + i;
      if (i % across >= visible_columns || i / across >= visible_rows) {
        blocks[at] = Block{{blocks[at - 1][0]}};
      }
    }
  }
}

}  // namespace jfif::dsp
