// Connects a FileReader to a FileWriter, moving blocks on the way.
#include <utility>

#include "codec/edited_blocks.hpp"
#include "codec/engine.hpp"
#include "codec/file_reader.hpp"
#include "codec/file_writer.hpp"
#include "syntax/exif.hpp"

namespace jfif {
namespace codec {
namespace {

void require_luma(const syntax::Interpreter& syntax) {
  const Frame& frame = syntax.frame();
  const bool has_luma =
      syntax.colour_space() == ColourSpace::ycbcr || syntax.colour_space() == ColourSpace::gray;
  if (!has_luma || frame.components[0].sampling != frame.max_sampling) {
    throw Error(ErrorCode::not_lossless,
                "the file has no full-size luma, so it cannot be made gray without decoding it");
  }
}

Metadata metadata_for(const syntax::Interpreter& syntax, const EditPlan& plan,
                      const TransformOptions& options) {
  Metadata metadata = syntax.metadata();
  const bool was_sideways = plan.is_upright && Turn::undoing(syntax::orientation_of(metadata)).transposes;
  const bool moved = plan.turn != Turn{} || options.crop || syntax::orientation_of(metadata) != 1;
  if (plan.is_upright && moved) metadata = turned_upright(metadata, plan.result.width, plan.result.height);
  if (plan.turn.transposes != was_sideways) std::swap(metadata.density.x, metadata.density.y);
  // A colour profile is not valid for a gray picture.
  if (plan.result.components.size() != syntax.frame().components.size()) metadata.icc_profile.clear();
  return options.strip ? stripped(metadata) : metadata;
}

/// One scan, unless an MCU would have too many blocks. Returns whether any value had to be clamped.
bool write_scans(FileWriter& writer, const Frame& source, std::span<const Block> blocks, const EditPlan& plan,
                 bool optimize) {
  bool clamped = false;
  const auto write = [&](const Frame& part, std::size_t first_component) {
    EditedBlocks edited(source, blocks, plan, part, first_component, *Engine::active().dsp);
    writer.write_scan(part, edited, {.optimize = optimize}, first_component);
    clamped = clamped || edited.has_clamped();
  };
  if (plan.result.blocks_in_mcu() <= max_blocks_in_mcu) {
    write(plan.result, 0);
    return clamped;
  }
  for (std::size_t c = 0; c < plan.result.components.size(); ++c) {
    const Component& component = plan.result.components[c];
    write(Frame(component.width, component.height, std::array{Sampling{}}), c);
  }
  return clamped;
}

std::vector<ZigzagSteps> steps_for(const std::vector<ZigzagSteps>& source, const EditPlan& plan) {
  std::vector<ZigzagSteps> steps(plan.result.components.size());
  for (std::size_t c = 0; c < steps.size(); ++c) {
    for (std::size_t k = 0; k < 64; ++k) {
      steps[c][k] = source[c][plan.turn.transposes ? transposed_index[k] : k];
    }
  }
  return steps;
}

}  // namespace
}  // namespace codec

Transformed transform(Bytes file, const TransformOptions& options) {
  const entropy::Kernels& kernels = *codec::Engine::active().entropy;
  codec::FileReader reader(Input(file), Report::for_decoding(options.strict), options.limits, kernels);
  const syntax::Interpreter& syntax = reader.syntax();
  if (options.gray) codec::require_luma(syntax);
  ThreadPool pool(options.threads, reader.frame().pixels());
  const std::span<Block> blocks = reader.read_all(pool).blocks();
  const codec::EditPlan plan(reader.frame(), syntax::orientation_of(syntax.metadata()), options);

  Transformed result{
      {}, plan.result.width, plan.result.height, file.size() - reader.offset(), reader.warnings()};
  result.file.reserve(file.size() + file.size() / 8);
  codec::FileWriter writer(plan.result, codec::steps_for(syntax.frame_state().steps(), plan),
                           options.gray ? ColourSpace::gray : syntax.colour_space(),
                           codec::metadata_for(syntax, plan, options), kernels, pool,
                           codec::appending_to(result.file));
  if (codec::write_scans(writer, reader.frame(), blocks, plan, options.optimize)) {
    const std::string message = "some coefficients are too large for 8-bit samples";
    if (options.strict) throw Error(ErrorCode::corrupt, message);
    result.warnings.push_back({message + " and were clamped", 0, 0, reader.frame().height});
  }
  writer.finish();
  return result;
}

}  // namespace jfif
