// The public fronts of a file's blocks.
#include "context/arguments.hpp"
#include "dsp/block_rows.hpp"
#include "edit/edit_writer.hpp"

namespace jfif {
namespace codec {
namespace {

std::vector<Coefficients::Component> room_for_components(FileReader& reader) {
  std::vector<Coefficients::Component> components;
  for (const Component& each : reader.frame().components) {
    const std::uint64_t count = std::uint64_t{64} * each.blocks_across() * each.blocks_down();
    reader.budget().claim(count * sizeof(std::int16_t), "the coefficients");
    components.push_back({static_cast<std::uint8_t>(each.sampling.horizontal),
                          static_cast<std::uint8_t>(each.sampling.vertical), each.blocks_across(),
                          each.blocks_down()});
    reserve_large(components.back().values, checked_size(count));
  }
  return components;
}

void copy_blocks(FileReader& reader, std::span<Coefficients::Component> components, Context& context) {
  const Frame& frame = reader.frame();
  if (!reader.streams_blocks()) reader.read_all();
  BlockSource& source = reader.blocks();
  const std::size_t band =
      std::size_t{frame.mcus_across} * context.workspace.band_height(frame.width * frame.mcu_height());
  for (std::size_t first = 0, prepared = 0; first < frame.mcu_count();) {
    if (first == prepared) prepared = std::min(source.prepare(first), frame.mcu_count());
    const std::size_t end = std::min(first + band, prepared);
    // A vector clears what it gains. A band at a time, that leaves the memory in cache.
    for (Coefficients::Component& each : components) {
      const std::size_t rows =
          std::min<std::size_t>(ceil_div(end, frame.mcus_across) * each.vertical_sampling, each.rows);
      each.values.resize(rows * each.columns * 64);
    }
    dsp::for_each_stretch(
        frame, source, {first, end - first}, context.workspace, [&](const dsp::BlockStretch& stretch) {
          dsp::copy_natural(*context.engine.dsp, stretch,
                            components[stretch.component].block(stretch.y, stretch.x).data());
        });
    first = end;
  }
  reader.read_to_end();
}

Frame frame_for(const Coefficients& given) {
  if (given.precision != 8 || given.colour_space == ColourSpace::unknown) {
    throw Error(ErrorCode::unsupported, "only 8-bit coefficients of known colours are written", 0,
                "not-written");
  }
  require(given.colour_space < ColourSpace::unknown, "the colour space is not one of the enum's");
  constexpr std::array<std::size_t, 5> counts{1, 3, 3, 4, 4};
  require(given.components.size() == counts[static_cast<std::size_t>(given.colour_space)],
          "the number of components does not suit the colour space");
  require(std::min(given.width, given.height) != 0 && std::max(given.width, given.height) <= 65535,
          "the width and the height must be 1 to 65535");
  std::vector<Sampling> samplings;
  for (const Coefficients::Component& each : given.components) {
    const auto [least, most] = std::minmax(each.horizontal_sampling, each.vertical_sampling);
    require(least >= 1 && most <= 4, "sampling factors must be 1 to 4");
    require(std::ranges::min(each.steps) != 0, "a quantization step is zero");
    samplings.push_back({each.horizontal_sampling, each.vertical_sampling});
  }
  Frame frame(given.width, given.height, samplings);
  for (std::size_t c = 0; c < samplings.size(); ++c) {
    const Coefficients::Component& each = given.components[c];
    const Size due{frame.components[c].blocks_across(), frame.components[c].blocks_down()};
    if (Size{each.columns, each.rows} != due ||
        each.values.size() != std::uint64_t{64} * due.width * due.height) {
      throw Error(ErrorCode::invalid_argument,
                  text("component ", c, " must have ", due.height, " rows of ", due.width, " blocks, for a ",
                       spell(Size{given.width, given.height}), " picture with its sampling"));
    }
  }
  return frame;
}

}  // namespace
}  // namespace codec

Coefficients read_coefficients(Bytes file, const DecodeOptions& options) {
  codec::Context context;
  codec::FileReader reader(file, Report::for_decoding(options), options.limits, context, options.tables);
  const syntax::Interpreter& syntax = reader.syntax();
  if (syntax.frame_state().is_lossless()) {
    throw Error(ErrorCode::unsupported, "a lossless file has no coefficients", 0, "no-coefficients");
  }
  context.workspace.begin(Execution::of(options), reader.frame().pixels());
  Coefficients found{reader.frame().width, reader.frame().height, static_cast<int>(reader.precision()),
                     syntax.colour_space(), codec::room_for_components(reader)};
  codec::copy_blocks(reader, found.components, context);
  for (std::size_t c = 0; c < found.components.size(); ++c) {
    found.components[c].steps = from_zigzag(syntax.frame_state().steps()[c]);
  }
  found.contents = reader.read_contents();
  found.is_reencoded = syntax.metadata().layout().is_reencoded;
  found.warnings = reader.warnings();
  return found;
}

std::vector<std::uint8_t> write_coefficients(const Coefficients& coefficients, const EncodeOptions& options) {
  const Frame frame = codec::frame_for(coefficients);
  codec::Context context;
  context.workspace.begin(Execution::of(options), frame.pixels());
  MemoryBudget budget({.max_memory_bytes = options.max_memory_bytes});
  budget.claim(std::uint64_t{frame.block_count()} * sizeof(Block), "the coefficients");
  FrameBlocks blocks(frame, FrameBlocks::Start::zeros);
  std::vector<ZigzagSteps> steps;
  for (const Coefficients::Component& component : coefficients.components) {
    context.workspace.pool.run(component.rows, [&](std::size_t row, unsigned /*worker*/) {
      const auto y = static_cast<std::uint32_t>(row);
      for (std::uint32_t x = 0; x < component.columns; ++x) {
        const std::span<const std::int16_t, 64> natural = component.block(y, x);
        Block& block = blocks.blocks()[frame.block_index(steps.size(), x, y)];
        JFIF_UNROLL(64)
        for (std::size_t k = 0; k < 64; ++k) block[k] = natural[natural_index[k]];
      }
    });
    steps.push_back(to_zigzag(component.steps));
  }

  const Contents& contents = coefficients.contents;
  codec::EditedFile file = codec::write_edited(
      {frame, steps, blocks, budget, frame.block_count() * 8}, codec::EditPlan(frame, 1, {}),
      coefficients.colour_space,
      {contents.metadata, contents.attachments, {.is_reencoded = coefficients.is_reencoded}},
      {{options.progressive ? marker::sof2 : marker::sof0}, options.optimize, options.restart_interval},
      context);
  codec::require(!file.has_clamped,
                 "a coefficient has no code: DC must be -1024 to 1023, and AC -1023 to 1023");
  return std::move(file.bytes);
}

}  // namespace jfif
