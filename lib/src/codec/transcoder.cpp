// Connects a FileReader to a FileWriter, moving blocks on the way.
#include <utility>

#include "codec/edit_plan.hpp"
#include "codec/engine.hpp"
#include "codec/file_reader.hpp"
#include "codec/file_writer.hpp"
#include "dsp/block_turner.hpp"
#include "syntax/exif.hpp"

namespace jfif {
namespace codec {
namespace {

/// The blocks of one scan of the result.
class EditedBlocks final : public BlockSource {
 public:
  /// `part` is the plan's result, or a frame of only its component `first_component`.
  EditedBlocks(const Frame& source, std::span<const Block> blocks, const EditPlan& plan, const Frame& part, std::size_t first_component)
      : blocks_(blocks), part_(part), turner_(plan.turn) {
    for (std::size_t c = 0; c < part.components.size(); ++c) {
      const std::size_t from = first_component + c;
      const Component& turned = plan.turned.components[from];
      const Sampling in_part = part.components[c].sampling;
      // A block's index is the sum of a term for its column and one for its row.
      const auto terms = [&](std::uint32_t count, std::uint32_t first, std::uint32_t real, bool mirrors, bool are_columns) {
        std::vector<std::size_t> result(count);
        for (std::uint32_t i = 0; i < count; ++i) {
          const std::uint32_t at = std::min(first + i, real - 1);  // Padding repeats the edge.
          const std::uint32_t source_at = mirrors ? real - 1 - at : at;
          result[i] = are_columns ? source.block_index(from, source_at, 0) - source.block_index(from, 0, 0) : source.block_index(from, 0, source_at);
        }
        return result;
      };
      across_[c] = terms(part.mcus_across * in_part.horizontal, plan.first_mcu_x * turned.sampling.horizontal, turned.blocks_across(),
                         plan.turn.mirrors_x, !plan.turn.transposes);
      down_[c] = terms(part.mcus_down * in_part.vertical, plan.first_mcu_y * turned.sampling.vertical, turned.blocks_down(),
                       plan.turn.mirrors_y, plan.turn.transposes);
    }
  }

  std::span<const Block> fetch(McuRange piece, std::span<Block> scratch, unsigned /*worker*/) override {
    const std::size_t first_x = piece.first % part_.mcus_across;
    const std::size_t mcu_y = piece.first / part_.mcus_across;
    std::size_t count = 0;
    for (std::size_t mcu_x = first_x; mcu_x < first_x + piece.count; ++mcu_x) {
      for (std::size_t c = 0; c < part_.components.size(); ++c) {
        const Component& component = part_.components[c];
        const auto [across, down] = component.sampling;
        for (std::size_t y = mcu_y * down; y < (mcu_y + 1) * down; ++y) {
          for (std::size_t x = mcu_x * across; x < (mcu_x + 1) * across; ++x, ++count) {
            if (x < component.blocks_across() && y < component.blocks_down()) {
              turner_.turn(blocks_[across_[c][x] + down_[c][y]], scratch[count]);
            } else {
              scratch[count] = Block{{scratch[count - 1][0]}};  // Never seen, so as cheap as can be.
            }
          }
        }
      }
    }
    return scratch.first(count);
  }

 private:
  std::span<const Block> blocks_;
  const Frame& part_;
  dsp::BlockTurner turner_;
  std::array<std::vector<std::size_t>, max_components> across_;
  std::array<std::vector<std::size_t>, max_components> down_;
};

/// Only damage gives values that no sequential code can hold. Returns whether there were any.
bool clamp_to_codable(std::span<Block> blocks) {
  int changed = 0;
  for (Block& block : blocks) {
    const std::int16_t dc = std::clamp<std::int16_t>(block[0], -1024, 1023);
    changed |= dc ^ std::exchange(block[0], 0);
    std::int16_t beyond = 0;
    for (std::int16_t& value : block) {
      const std::int16_t clamped = std::min<std::int16_t>(std::max<std::int16_t>(value, -1023), 1023);
      beyond = static_cast<std::int16_t>(beyond | (clamped ^ std::exchange(value, clamped)));
    }
    changed |= beyond;
    block[0] = dc;
  }
  return changed != 0;
}

void require_luma(const syntax::Interpreter& syntax) {
  const Frame& frame = syntax.frame();
  const bool has_luma = syntax.colour_space() == ColourSpace::ycbcr || syntax.colour_space() == ColourSpace::gray;
  if (!has_luma || frame.components[0].sampling != frame.max_sampling) {
    throw Error(ErrorCode::not_lossless, "the file has no full-size luma, so it cannot be made gray without decoding it");
  }
}

Metadata metadata_for(const syntax::Interpreter& syntax, const EditPlan& plan, const TransformOptions& options) {
  Metadata metadata = syntax.metadata();
  const bool was_sideways = plan.is_upright && Turn::undoing(syntax::orientation_of(metadata)).transposes;
  const bool moved = plan.turn != Turn{} || options.crop || syntax::orientation_of(metadata) != 1;
  if (plan.is_upright && moved) metadata = turned_upright(metadata, plan.result.width, plan.result.height);
  if (plan.turn.transposes != was_sideways) std::swap(metadata.density.x, metadata.density.y);
  // A colour profile is not valid for a gray picture.
  if (plan.result.components.size() != syntax.frame().components.size()) metadata.icc_profile.clear();
  return options.strip ? stripped(metadata) : metadata;
}

void write_scans(FileWriter& writer, const Frame& source, std::span<const Block> blocks, const EditPlan& plan, bool optimize) {
  const auto write = [&](const Frame& part, std::size_t first_component) {
    EditedBlocks edited(source, blocks, plan, part, first_component);
    writer.write_scan(part, edited, {.optimize = optimize}, first_component);
  };
  if (plan.result.blocks_in_mcu() <= max_blocks_in_mcu) return write(plan.result, 0);
  for (std::size_t c = 0; c < plan.result.components.size(); ++c) {
    const Component& component = plan.result.components[c];
    write(Frame(component.width, component.height, std::array{Sampling{}}), c);
  }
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

  Transformed result{{}, plan.result.width, plan.result.height, file.size() - reader.offset(), reader.warnings()};
  if (codec::clamp_to_codable(blocks)) {
    const std::string message = "some coefficients are too large for 8-bit samples";
    if (options.strict) throw Error(ErrorCode::corrupt, message);
    result.warnings.push_back({message + " and were clamped", 0, 0, reader.frame().height});
  }
  std::vector<ZigzagSteps> steps = syntax.frame_state().steps();
  steps.resize(plan.result.components.size());
  if (plan.turn.transposes) std::ranges::transform(steps, steps.begin(), dsp::BlockTurner::transposed<ZigzagSteps>);

  result.file.reserve(file.size() + file.size() / 8);
  codec::FileWriter writer(plan.result, steps, options.gray ? ColourSpace::gray : syntax.colour_space(),
                           codec::metadata_for(syntax, plan, options), kernels, pool, codec::appending_to(result.file));
  codec::write_scans(writer, reader.frame(), blocks, plan, options.optimize);
  writer.finish();
  return result;
}

}  // namespace jfif
