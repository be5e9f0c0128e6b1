#include "edit/edit_writer.hpp"

#include "dsp/planes_to_blocks.hpp"
#include "edit/edited_blocks.hpp"
#include "encode/file_writer.hpp"
#include "simd/compiled_for.hpp"

namespace jfif::codec {
namespace {

/// Whether each coefficient has a code.
bool are_in_range(std::span<const Block> blocks) {
  // Lifted so, a valid value is at most twice the largest, and the loop has nothing but maxima.
  std::array<std::uint16_t, 64> highest{};
  bool has_valid_dc = true;
  for (const Block& block : blocks) {
    has_valid_dc &= is_valid_dc(block[0]);
    JFIF_UNROLL(1)
    for (std::size_t k = 0; k < 64; ++k) {
      const auto lifted = static_cast<std::uint16_t>(block[k] + max_coefficient);
      highest[k] = highest[k] > lifted ? highest[k] : lifted;
    }
  }
  return has_valid_dc && std::ranges::max(std::span(highest).subspan(1)) <= 2 * max_coefficient;
}

}  // namespace

std::vector<ZigzagSteps> steps_for(std::span<const ZigzagSteps> source, const EditPlan& plan) {
  std::vector<ZigzagSteps> steps(plan.result.components.size());
  for (std::size_t c = 0; c < steps.size(); ++c) {
    for (std::size_t k = 0; k < 64; ++k) {
      steps[c][k] = source[c][plan.turn.transposes ? transposed_index[k] : k];
    }
  }
  return steps;
}

std::string why_deep(const FileReader& reader) {
  if (reader.syntax().frame_state().is_lossless()) return "it is lossless JPEG";
  if (reader.precision() != 8) return text("it has ", reader.precision(), "-bit samples");
  return text("it has ", reader.frame().components.size(), " components");
}

EditSource EditSource::read_from(FileReader& reader) {
  if (reader.is_deep()) {
    throw Error(
        ErrorCode::unsupported,
        why_deep(reader) + ", and such a file can be decoded or encoded anew, but not edited without loss", 0,
        "not-written");
  }
  FrameBlocks& blocks = reader.read_all();
  return {reader.frame(), reader.syntax().frame_state().steps(), blocks, reader.budget(), reader.offset()};
}

bool write_edited_scans(FrameWriter& writer, const EditSource& source, const EditPlan& plan,
                        const Engine& engine) {
  FrameBlocks& blocks = source.blocks;
  const Frame& result = plan.result;
  const bool fits_one_scan = result.blocks_in_mcu() <= max_blocks_in_mcu;
  if (fits_one_scan && plan.keeps_blocks_of(source.frame) &&
      compiled_for(engine.entropy->isa, [&] { return are_in_range(blocks.blocks()); })) {
    result.for_each_piece({0, result.mcu_count()}, [&](McuRange piece) {
      dsp::blank_hidden_blocks(result, piece, blocks.blocks(piece));
    });
    writer.write(result, blocks);
    return false;
  }

  if (writer.is_progressive())
    source.budget.claim(result.block_count() * sizeof(Block), "the edited coefficients");
  bool clamped = false;
  const auto write = [&](const Frame& part, std::size_t first_component) {
    EditedBlocks edited(source.frame, blocks.blocks(), plan, part, first_component, *engine.dsp);
    writer.write(part, edited, first_component);
    clamped = clamped || edited.has_clamped();
  };
  if (fits_one_scan) write(result, 0);
  for (std::size_t c = 0; !fits_one_scan && c < result.components.size(); ++c) {
    write(Frame(result.components[c].width, result.components[c].height, std::array{Sampling{}}), c);
  }
  return clamped;
}

EditedFile write_edited(const EditSource& source, const EditPlan& plan, ColourSpace colour_space,
                        const syntax::Surroundings& surroundings, const Coding& coding, Context& context) {
  std::uint64_t expected = source.size + source.size / 8;
  for (const Attachment& attachment : surroundings.attachments) expected += attachment.bytes.size();
  source.budget.claim(surroundings.attachments.empty() && !coding.is_progressive() ? expected : 2 * expected,
                      "the output");
  EditedFile file;
  file.bytes.reserve(checked_size(expected));
  FileWriter writer(plan.result, steps_for(source.steps, plan), colour_space, surroundings, coding, context,
                    appending_to(file.bytes));
  file.has_clamped = write_edited_scans(writer.frame(), source, plan, context.engine);
  writer.finish();
  return file;
}

}  // namespace jfif::codec
