#include "codec/map_follower.hpp"

#include <cmath>

#include "codec/edit_writer.hpp"
#include "codec/engine.hpp"

namespace jfif::codec {
namespace {

/// Along one axis of the turned map: the stretch that is kept, in its pixels, and how many pixels it becomes.
struct Stretch {
  Stretch(std::uint32_t start, std::uint32_t length, std::uint32_t whole, std::uint32_t map_size,
          std::uint32_t most)
      : first(static_cast<double>(start) * map_size / whole),
        end(static_cast<double>(start + length) * map_size / whole),
        count(std::clamp(static_cast<std::uint32_t>(std::lround(end - first)), 1U, most)) {}

  [[nodiscard]] bool is_whole_pixels() const { return first == std::floor(first) && end == first + count; }

  /// The pixels that it touches.
  [[nodiscard]] std::uint32_t first_pixel() const { return static_cast<std::uint32_t>(first); }
  [[nodiscard]] std::uint32_t pixels() const {
    return static_cast<std::uint32_t>(std::ceil(end)) - first_pixel();
  }

  /// One of the map's pixels and its share in one of the result's.
  struct Tap {
    std::uint32_t at;
    double weight;
  };

  /// A triangle as wide as a pixel of the result, or of the map if that is wider. It stays in the stretch.
  [[nodiscard]] std::vector<Tap> taps_for(std::uint32_t pixel) const {
    const double step = (end - first) / count;
    const double centre = first + (pixel + 0.5) * step;
    const double radius = std::max(step, 1.0);
    std::vector<Tap> taps;
    double sum = 0;
    const auto last = static_cast<std::uint32_t>(std::ceil(std::min(centre + radius, end)));
    for (auto at = static_cast<std::uint32_t>(std::max(centre - radius, first)); at < last; ++at) {
      taps.push_back({at, std::max(1 - std::abs(at + 0.5 - centre) / radius, 0.0)});
      sum += taps.back().weight;
    }
    for (Tap& tap : taps) tap.weight /= sum;
    return taps;
  }

  double first;
  double end;
  std::uint32_t count;
};

Rectangle covered(const Stretch& across, const Stretch& down) {
  return {across.first_pixel(), down.first_pixel(), across.pixels(), down.pixels()};
}

Image resampled(const Image& map, Turn turn, const Stretch& across, const Stretch& down) {
  const Size turned = turn.applied_to({map.width, map.height});
  const std::size_t channels = bytes_per_pixel(map.format);
  const auto sample = [&](std::uint32_t x, std::uint32_t y, std::size_t channel) {
    if (turn.mirrors_x) x = turned.width - 1 - x;
    if (turn.mirrors_y) y = turned.height - 1 - y;
    return map.view().row(turn.transposes ? x : y)[(turn.transposes ? y : x) * channels + channel];
  };
  std::vector<std::vector<Stretch::Tap>> columns(across.count);
  for (std::uint32_t x = 0; x < across.count; ++x) columns[x] = across.taps_for(x);

  Image result(across.count, down.count, map.format);
  for (std::uint32_t y = 0; y < down.count; ++y) {
    const std::vector<Stretch::Tap> rows = down.taps_for(y);
    const std::span<std::uint8_t> out = result.view().row(y);
    for (std::size_t i = 0; i < out.size(); ++i) {
      double sum = 0;
      for (const Stretch::Tap& row : rows) {
        for (const Stretch::Tap& column : columns[i / channels]) {
          sum += row.weight * column.weight * sample(column.at, row.at, i % channels);
        }
      }
      out[i] = static_cast<std::uint8_t>(std::lround(sum));
    }
  }
  return result;
}

std::optional<EditPlan> lossless_plan(const Frame& frame, Turn turn, const Stretch& across,
                                      const Stretch& down) try {
  if (!across.is_whole_pixels() || !down.is_whole_pixels()) return std::nullopt;
  return EditPlan(frame, turn, covered(across, down));
} catch (const Error&) {
  return std::nullopt;
}

}  // namespace

MapFollower::MapFollower(const Change& change)
    : change_(change),
      pixels_left_(std::min(change.limits.max_pixels,
                            std::uint64_t{8} * change.size.width * change.size.height + (4 << 20))) {}

MapFollower::Result MapFollower::follow(Bytes map) {
  Limits limits = change_.limits;
  limits.max_pixels = pixels_left_;
  FileReader reader(Input(map), Report::for_decoding(false), limits, *Engine::active().entropy);
  const Frame& frame = reader.frame();
  pixels_left_ -= frame.pixels();
  ThreadPool pool(1, 0);
  const std::span<Block> blocks = reader.read_all(pool).blocks();
  if (std::ranges::any_of(reader.warnings(), &Warning::is_damage)) {
    throw Error(ErrorCode::corrupt, "it is damaged");
  }

  const Turn turn = Turn::undoing(change_.turn.value_or(1));
  const Size whole = turn.applied_to(change_.size);
  const Size turned = turn.applied_to({frame.width, frame.height});
  const Rectangle area = change_.area.value_or(Rectangle{});
  const Size most = change_.resized.value_or(turned);
  const Stretch across(area.x, area.width, whole.width, turned.width, most.width);
  const Stretch down(area.y, area.height, whole.height, turned.height, most.height);
  const std::optional<EditPlan> plan = lossless_plan(frame, turn, across, down);

  // Its metadata changes as the picture's does. It says how to apply the map, so it must come along.
  const ColourSpace colours = reader.syntax().colour_space();
  const Change own{.size = {frame.width, frame.height},
                   .from = colours,
                   .to = plan || colours == ColourSpace::gray ? colours : ColourSpace::ycbcr,
                   .turn = change_.turn,
                   .area = covered(across, down),
                   .is_trim = change_.is_trim,
                   .resized = Size{across.count, down.count}};
  Metadata metadata = adapt({reader.read_contents().metadata}, own).contents.metadata;

  if (plan) {
    return {write_edited(reader, blocks, *plan, colours, {metadata, {}, reader.syntax().metadata().layout()},
                         true, pool)
                .bytes,
            true};
  }
  constexpr int quality = 95;
  limits.max_memory_bytes = reader.budget().left() / 2;
  const Image image = resampled(jfif::decode(map, {.limits = limits}).image, turn, across, down);
  return {jfif::encode(image.view(), {.quality = quality,
                                      .subsampling = Subsampling::s444,
                                      .optimize = true,
                                      .metadata = std::move(metadata)})};
}

}  // namespace jfif::codec
