#include "edit/edit_plan.hpp"

#include "base/text.hpp"
#include "context/arguments.hpp"

namespace jfif::codec {
namespace {

Turn turn_for(const TransformOptions& options) {
  require(options.rotation <= Rotation::by270 && options.flip <= Flip::vertical,
          "the rotation or flip is unknown");
  constexpr std::array rotations{Turn{}, Turn::undoing(6), Turn::undoing(3), Turn::undoing(8)};
  return rotations[static_cast<std::size_t>(options.rotation)].then(Turn::flipping(options.flip));
}

/// Partial MCUs can lie only at the right and the bottom, so a side that is mirrored must have none.
Frame trimmed(const Frame& frame, std::span<const Sampling> samplings, Turn turn, bool may_trim) {
  const std::uint32_t width = frame.width - (turn.mirrors_x ? frame.width % frame.mcu_width() : 0);
  const std::uint32_t height = frame.height - (turn.mirrors_y ? frame.height % frame.mcu_height() : 0);
  if (width == frame.width && height == frame.height) return frame;
  const std::string grid = text(frame.mcu_width(), "x", frame.mcu_height());
  if (width == 0 || height == 0) {
    throw Error(
        ErrorCode::not_lossless,
        text("the picture is smaller than its ", grid, " blocks, so it cannot be turned without loss"), 0,
        "too-small-to-turn");
  }
  if (!may_trim) {
    throw Error(ErrorCode::not_lossless,
                text("the turn would move partial ", grid, " blocks from the edge; trimming them gives ",
                     width, "x", height, " in place of ", frame.width, "x", frame.height),
                0, "needs-trim");
  }
  return {width, height, samplings};
}

void require_valid_crop(const Rectangle& crop, const Frame& frame) {
  require_within(crop, {frame.width, frame.height});
  const std::uint32_t left = crop.x % frame.mcu_width();
  const std::uint32_t top = crop.y % frame.mcu_height();
  if (left != 0 || top != 0) {
    throw Error(ErrorCode::not_lossless,
                text("the crop must start on the grid of ", frame.mcu_width(), "x", frame.mcu_height(),
                     " blocks; the nearest that covers it is ",
                     spell(Rectangle{crop.x - left, crop.y - top, crop.width + left, crop.height + top})),
                0, "crop-off-grid");
  }
}

}  // namespace

EditPlan::EditPlan(const Frame& source, int orientation, const TransformOptions& options)
    : turn(turn_for(options)),
      is_upright(options.auto_orient || options.crop || options.rotation != Rotation::none ||
                 options.flip != Flip::none) {
  if (is_upright) turn = Turn::undoing(orientation).then(turn);
  lay_out(source, options.gray, options.trim);
  if (options.crop) crop_to(*options.crop);
}

EditPlan::EditPlan(const Frame& source, Turn how, const Rectangle& wanted) : turn(how), is_upright(true) {
  lay_out(source, false, true);
  const bool is_within = wanted.x >= area.x && wanted.y >= area.y;
  if (is_within) crop_to({wanted.x - area.x, wanted.y - area.y, wanted.width, wanted.height});
  if (!is_within || hides_pixels()) throw Error(ErrorCode::not_lossless, "the area cuts through blocks");
}

void EditPlan::lay_out(const Frame& source, bool gray, bool may_trim) {
  std::vector<Sampling> samplings;
  for (const Component& component : source.components) {
    const auto [across, down] = component.sampling;
    samplings.push_back(turn.transposes ? Sampling{down, across} : Sampling{across, down});
    if (gray) break;
  }
  const auto [width, height] = turn.applied_to({source.width, source.height});
  result = turned = trimmed({width, height, samplings}, samplings, turn, may_trim);
  area = {width - turned.width, height - turned.height, turned.width, turned.height};
}

void EditPlan::crop_to(const Rectangle& crop) {
  require_valid_crop(crop, turned);
  std::vector<Sampling> samplings(turned.components.size());
  std::ranges::transform(turned.components, samplings.begin(), &Component::sampling);
  result = Frame(crop.width, crop.height, samplings);
  first_mcu_x = crop.x / turned.mcu_width();
  first_mcu_y = crop.y / turned.mcu_height();
  area = {area.x + crop.x, area.y + crop.y, crop.width, crop.height};
}

bool EditPlan::hides_pixels() const {
  return (result.width % result.mcu_width() != 0 &&
          first_mcu_x * result.mcu_width() + result.width < turned.width) ||
         (result.height % result.mcu_height() != 0 &&
          first_mcu_y * result.mcu_height() + result.height < turned.height);
}

}  // namespace jfif::codec
