#include "edit/same_picture.hpp"

namespace jfif::codec {
namespace {

/// For each place of a turned block, where its coefficient comes from and whether it changes its sign.
struct BlockTurn {
  explicit BlockTurn(Turn turn) {
    for (std::size_t k = 0; k < 64; ++k) {
      const bool is_odd_across = natural_index[k] % 2 != 0;
      const bool is_odd_down = natural_index[k] / 8 % 2 != 0;
      origins[k] = turn.transposes ? transposed_index[k] : k;
      signs[k] = (turn.mirrors_x && is_odd_across) != (turn.mirrors_y && is_odd_down) ? -1 : 1;
    }
  }

  [[nodiscard]] bool leads(const Block& from, const Block& to) const {
    int differences = 0;
    for (std::size_t k = 0; k < 64; ++k) differences |= to[k] ^ (signs[k] * from[origins[k]]);
    return differences == 0;
  }

  std::array<std::size_t, 64> origins{};
  std::array<int, 64> signs{};
};

/// Blocks that only fill out an MCU do not count.
bool has_same_blocks(FileReader& before, FileReader& after, std::size_t c, Turn turn,
                     const Workspace& workspace) {
  const BlockTurn block_turn(turn);
  const ZigzagSteps& old_steps = before.syntax().frame_state().steps()[c];
  const auto old_step = [&](std::size_t k) { return old_steps[k]; };
  if (!std::ranges::equal(block_turn.origins, after.syntax().frame_state().steps()[c], {}, old_step))
    return false;

  const std::span<const Block> old_blocks = before.blocks().held();
  const std::span<const Block> new_blocks = after.blocks().held();
  const Frame& frame = after.frame();
  const Size size{frame.components[c].blocks_across(), frame.components[c].blocks_down()};
  for (std::uint32_t y = 0; y < size.height; ++y) {
    workspace.throw_if_cancelled();
    for (std::uint32_t x = 0; x < size.width; ++x) {
      const std::size_t at = frame.block_index(c, x, y);
      if (turn == Turn{}) {
        if (old_blocks[at] != new_blocks[at]) return false;
        continue;
      }
      const Rectangle origin = turn.origin_of({x, y, 1, 1}, size);
      if (!block_turn.leads(old_blocks[before.frame().block_index(c, origin.x, origin.y)], new_blocks[at]))
        return false;
    }
  }
  return true;
}

}  // namespace

bool is_same_picture(FileReader& before, FileReader& after, Turn turn, const Workspace& workspace) {
  const Frame& was = before.frame();
  const Frame& is = after.frame();
  const auto factors = [](const Component& each) {
    return Size{each.sampling.horizontal, each.sampling.vertical};
  };
  const auto turned_factors = [&](const Component& each) { return turn.applied_to(factors(each)); };
  if (turn.applied_to({was.width, was.height}) != Size{is.width, is.height} ||
      !std::ranges::equal(was.components, is.components, {}, turned_factors, factors) ||
      before.syntax().colour_space() != after.syntax().colour_space()) {
    return false;
  }
  if (!before.samples().empty()) return std::ranges::equal(before.samples(), after.samples());
  for (std::size_t c = 0; c < is.components.size(); ++c) {
    if (!has_same_blocks(before, after, c, turn, workspace)) return false;
  }
  return true;
}

}  // namespace jfif::codec
