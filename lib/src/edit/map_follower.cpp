#include "edit/map_follower.hpp"

#include <cmath>

#include "dsp/resampler.hpp"
#include "edit/edit_writer.hpp"
#include "encode/file_writer.hpp"

namespace jfif::codec {
namespace {

using dsp::Stretch;

/// Along one axis of the turned map: the part that lies over the kept part of the picture.
Stretch stretch_over(std::uint32_t start, std::uint32_t length, std::uint32_t whole, std::uint32_t map_size,
                     std::uint32_t most) {
  const double first = static_cast<double>(start) * map_size / whole;
  const double end = static_cast<double>(start + length) * map_size / whole;
  return {first, end, std::clamp(static_cast<std::uint32_t>(std::lround(end - first)), 1U, most)};
}

/// libultrahdr scales both axes by the ratio of the widths. This is how many of the picture's rows a map is
/// then off by at the bottom.
double drift_of(Size map, Size picture) {
  return std::abs(static_cast<double>(map.height) * picture.width / map.width - picture.height);
}

/// Whether its sides are those of the picture at one scale, but for rounding.
bool is_in_proportion(Size map, Size picture) {
  return drift_of(map, picture) * map.width <= static_cast<double>(picture.width) + picture.height;
}

/// About this size, with the picture's proportions as nearly as whole pixels allow.
Size in_proportion(Size map, Size picture) {
  const Turn tall{.transposes = picture.width > picture.height};
  const auto [short_side, long_side] = tall.applied_to(picture);
  const std::uint32_t least = std::min(tall.applied_to(map).width, short_side);
  Size best = map;
  for (std::uint32_t side = least;
       side <= std::min(least + least / 8 + 4, short_side) && drift_of(best, picture) >= 0.5; ++side) {
    const auto other =
        static_cast<std::uint32_t>(std::lround(static_cast<double>(side) * long_side / short_side));
    const Size size = tall.applied_to({side, other});
    if (drift_of(size, picture) < drift_of(best, picture)) best = size;
  }
  return best;
}

bool is_whole_pixels(const Stretch& stretch) {
  return stretch.first == std::floor(stretch.first) && stretch.end == stretch.first + stretch.count;
}

/// The pixels that they touch.
Rectangle covered(Stretch across, Stretch down) {
  const std::uint32_t x = across.drop_start();
  const std::uint32_t y = down.drop_start();
  return {x, y, across.length(), down.length()};
}

Image resampled(const Image& covered_pixels, Stretch across, Stretch down, Context& context) {
  across.drop_start();
  down.drop_start();
  Image result(across.count, down.count, covered_pixels.format);
  dsp::Resampler(across, down, result.format, *context.engine.dsp, context.workspace)
      .write(covered_pixels.view(), result.view());
  return result;
}

std::optional<EditPlan> lossless_plan(const Frame& frame, Turn turn, const Stretch& across,
                                      const Stretch& down) try {
  if (!is_whole_pixels(across) || !is_whole_pixels(down)) return std::nullopt;
  return EditPlan(frame, turn, covered(across, down));
} catch (const Error&) {
  return std::nullopt;
}

}  // namespace

MapFollower::MapFollower(const Change& change, Engine engine, const Cancellation* cancellation)
    : change_(change),
      engine_(engine),
      cancellation_(cancellation),
      pixels_left_(std::min(change.limits.max_pixels,
                            std::uint64_t{8} * change.size.width * change.size.height + (4 << 20))) {}

MapFollower::Result MapFollower::follow(Bytes map) {
  Limits limits = change_.limits;
  limits.max_pixels = pixels_left_;
  Context context(engine_);
  FileReader reader(map, Report::for_decoding(false), limits, context);
  const Frame& frame = reader.frame();
  pixels_left_ -= frame.pixels();
  context.workspace.begin({.cancellation = cancellation_}, frame.pixels());
  const EditSource source = EditSource::read_from(reader);
  if (std::ranges::any_of(reader.warnings(), &Warning::is_damage)) {
    throw Error(ErrorCode::corrupt, "it is damaged");
  }

  const Turn turn = Turn::undoing(change_.turn.value_or(1));
  const Size whole = turn.applied_to(change_.size);
  const Size turned = turn.applied_to({frame.width, frame.height});
  const Rectangle area = change_.area.value_or(Rectangle{});
  const Size most = change_.resized.value_or(turned);
  Stretch across = stretch_over(area.x, area.width, whole.width, turned.width, most.width);
  Stretch down = stretch_over(area.y, area.height, whole.height, turned.height, most.height);
  std::optional<EditPlan> plan = lossless_plan(frame, turn, across, down);
  const Size picture = change_.resized.value_or(Size{area.width, area.height});
  const Size plain{across.count, down.count};
  // Less than one of the map's own rows is not worth encoding it again for.
  const bool is_near_enough = plan && drift_of(plain, picture) * plain.width < picture.width;
  if (!is_near_enough && is_in_proportion(turned, whole)) {
    const Size size = in_proportion(plain, picture);
    across.count = size.width;
    down.count = size.height;
    if (size != plain) plan.reset();
  }

  // Its metadata changes as the picture's does. It says how to apply the map, so it must come along.
  const ColourSpace colours = reader.syntax().colour_space();
  const Change own{.size = {frame.width, frame.height},
                   .from = colours,
                   .to = plan || colours == ColourSpace::gray ? colours : ColourSpace::ycbcr,
                   .turn = change_.turn,
                   .area = covered(across, down),
                   .is_trim = change_.is_trim,
                   .resized = Size{across.count, down.count}};
  Metadata metadata = adapt({reader.read_contents().metadata}, own, engine_, nullptr).contents.metadata;

  if (plan) {
    return {write_edited(source, *plan, colours, {metadata, {}, reader.syntax().metadata().layout()},
                         {.optimize = true}, context)
                .bytes,
            true};
  }
  constexpr int quality = 95;
  limits.max_memory_bytes = reader.budget().left() / 2;
  const DecodeOptions decoding{
      .limits = limits, .crop = own.area, .orientation = change_.turn, .cancellation = cancellation_};
  const Image image = resampled(decode(map, decoding, context).image, across, down, context);
  Result result;
  encode(image.view(),
         {.quality = quality,
          .subsampling = Subsampling::s444,
          .optimize = true,
          .metadata = std::move(metadata),
          .cancellation = cancellation_},
         appending_to(result.file), context);
  return result;
}

}  // namespace jfif::codec
