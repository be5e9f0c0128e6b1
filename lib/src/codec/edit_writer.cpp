#include "codec/edit_writer.hpp"

#include "codec/edited_blocks.hpp"
#include "codec/engine.hpp"
#include "codec/file_writer.hpp"

namespace jfif::codec {
namespace {

/// One scan, unless an MCU would have too many blocks. Returns whether any value had to be clamped.
bool write_scans(FileWriter& writer, const Frame& source, std::span<const Block> blocks, const EditPlan& plan,
                 bool optimize, const dsp::Kernels& kernels) {
  bool clamped = false;
  const auto write = [&](const Frame& part, std::size_t first_component) {
    EditedBlocks edited(source, blocks, plan, part, first_component, kernels);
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

EditedFile write_edited(FileReader& reader, std::span<const Block> blocks, const EditPlan& plan,
                        ColourSpace colour_space, const syntax::Surroundings& surroundings, bool optimize,
                        Context& context) {
  std::uint64_t expected = reader.offset() + reader.offset() / 8;
  for (const Attachment& attachment : surroundings.attachments) expected += attachment.bytes.size();
  reader.budget().claim(surroundings.attachments.empty() ? expected : 2 * expected, "the output");
  EditedFile file;
  file.bytes.reserve(checked_size(expected));
  FileWriter writer(plan.result, steps_for(reader.syntax().frame_state().steps(), plan), colour_space,
                    surroundings, context, appending_to(file.bytes));
  file.has_clamped = write_scans(writer, reader.frame(), blocks, plan, optimize, *context.engine.dsp);
  writer.finish();
  return file;
}

}  // namespace jfif::codec
