#include "dsp/block_smoother.hpp"

#include <algorithm>

namespace jfif::dsp {
namespace {

/// The places in zigzag order that are estimated.
constexpr std::size_t estimated = 10;

/// The weights, over 256, of the top left 3x3 of the window. The rest mirrors them, negated along an axis in
/// which the frequency is odd. A frequency below the diagonal uses the transpose of its partner above.
using Weights = std::array<std::array<int, 3>, 3>;

constexpr Weights weights_for(std::size_t k, bool has_only_dc) {
  constexpr auto none = Weights{};
  switch (std::min<std::size_t>(natural_index[k], natural_index[transposed_index[k]])) {
    case 0: return has_only_dc ? Weights{{{-2, -6, -8}, {-6, 6, 42}, {-8, 42, 152}}} : none;
    case 1:
      return has_only_dc ? Weights{{{-1, -1, 0}, {-3, 13, 0}, {-3, 38, 0}}} : Weights{{{}, {}, {-7, 50, 0}}};
    case 2: return has_only_dc ? Weights{{{}, {0, 2, -5}, {1, 7, -14}}} : Weights{{{}, {}, {-1, 13, -24}}};
    case 3: return has_only_dc ? Weights{{{}, {0, 1, 0}, {0, 2, 0}}} : none;
    case 9:
      return has_only_dc ? Weights{{{-1, 0, 0}, {0, 9, 0}, {}}} : Weights{{{0, -1, 0}, {-1, 10, 0}, {}}};
    default: return has_only_dc ? Weights{{{}, {0, 1, -3}, {}}} : none;
  }
}

using Window = std::array<int, 25>;

constexpr std::array<Window, estimated> windows_for(bool has_only_dc) {
  std::array<Window, estimated> windows{};
  for (std::size_t k = 0; k < estimated; ++k) {
    const std::size_t u = natural_index[k] % 8;
    const std::size_t v = natural_index[k] / 8;
    const Weights weights = weights_for(k, has_only_dc);
    for (std::size_t i = 0; i < 25; ++i) {
      const std::size_t column = std::min(i % 5, 4 - i % 5);
      const std::size_t row = std::min(i / 5, 4 - i / 5);
      const bool is_negated = (u % 2 == 1 && i % 5 > 2) != (v % 2 == 1 && i / 5 > 2);
      windows[k][i] = (is_negated ? -1 : 1) * (v > u ? weights[column][row] : weights[row][column]);
    }
  }
  return windows;
}

}  // namespace

bool BlockSmoother::is_needed(std::span<const ZigzagSteps> steps, std::span<const PendingBits> pending) {
  bool is_useful = false;
  for (std::size_t c = 0; c < steps.size(); ++c) {
    if (pending[c][0] == not_begun || std::ranges::count(std::span(steps[c]).first(estimated), 0) != 0) {
      return false;
    }
    is_useful =
        is_useful || std::ranges::count(std::span(pending[c]).subspan(1, estimated - 1), 0) != estimated - 1;
  }
  return is_useful;
}

std::span<const Block> BlockSmoother::fetch(McuRange piece, std::span<Block> scratch, unsigned /*worker*/) {
  const std::span<const Block> blocks = coefficients_.blocks(piece);
  std::ranges::copy(blocks, scratch.begin());
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    const std::size_t mcu = piece.first + i / frame_.blocks_in_mcu();
    const std::size_t c = frame_.component_of_block[i % frame_.blocks_in_mcu()];
    const auto [across, down] = frame_.components[c].sampling;
    const std::size_t within = i % frame_.blocks_in_mcu() - frame_.components[c].first_block;
    smooth(c, static_cast<std::uint32_t>(mcu % frame_.mcus_across * across + within % across),
           static_cast<std::uint32_t>(mcu / frame_.mcus_across * down + within / across), scratch[i]);
  }
  return scratch.first(blocks.size());
}

void BlockSmoother::smooth(std::size_t component, std::uint32_t x, std::uint32_t y, Block& block) const {
  static constexpr std::array all_windows{windows_for(false), windows_for(true)};
  const Component& plane = frame_.components[component];
  const std::uint32_t last_x = plane.blocks_across() - 1;
  const std::uint32_t last_y = plane.blocks_down() - 1;
  if (x > last_x || y > last_y) return;

  // The window repeats the edge. libjpeg-turbo also stops a row short within two MCU rows of the top and
  // bottom, and wraps round in a picture two blocks wide.
  const std::uint32_t down = plane.sampling.vertical * frame_.lone_height;
  const std::uint32_t above = std::max(y, 1U) - 1;
  const std::uint32_t below = std::min(y + 1, last_y);
  const bool reaches_up = y % down > 1 || y / down > 1;
  const bool reaches_down =
      y + 2 <= std::min(y / down * down + down - 1, last_y) || y / down + 2 <= last_y / down;
  const std::array rows{reaches_up ? y - 2 : above, above, y, below, reaches_down ? y + 2 : below};
  const std::array columns{std::max(x, 2U) - 2, std::max(x, 1U) - 1, x,
                           last_x == 1 ? 1 - x : std::min(x + 1, last_x),
                           last_x == 1 ? 0 : std::min(x + 2, last_x)};
  Window dcs{};
  for (std::size_t i = 0; i < 25; ++i) {
    dcs[i] = coefficients_.blocks()[frame_.block_index(component, columns[i % 5], rows[i / 5])][0];
  }

  const bool is_past_cut = last_row_ != nullptr && *last_row_ && y / down > **last_row_ / frame_.lone_height;
  const PendingBits& pending = (is_past_cut ? earlier_pending_ : pending_)[component];
  const bool has_only_dc =
      std::ranges::count(std::span(pending).subspan(1, estimated - 1), not_begun) == estimated - 1;
  for (std::size_t k = 0; k < estimated; ++k) {
    if (k == 0 ? !has_only_dc : pending[k] == 0 || block[k] != 0) continue;
    std::int64_t sum = 0;
    for (std::size_t i = 0; i < 25; ++i) sum += std::int64_t{all_windows[has_only_dc ? 1 : 0][k][i]} * dcs[i];
    const std::int64_t step = steps_[component][k];
    std::int64_t magnitude = (std::abs(sum) * steps_[component][0] + 128 * step) / (256 * step);
    // The bits that were sent are zero, so the estimate must fit those that were not.
    if (k != 0 && pending[k] > 0) magnitude = std::min(magnitude, (std::int64_t{1} << pending[k]) - 1);
    block[k] = static_cast<std::int16_t>(sum < 0 ? -magnitude : magnitude);
  }
}

}  // namespace jfif::dsp
