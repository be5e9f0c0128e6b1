#pragma once

#include "dsp/plane_source.hpp"
#include "model/block_source.hpp"

namespace jfif::dsp {

/// Transforms and quantizes planes into blocks, a piece at a time.
class PlanesToBlocks final : public BlockSource {
 public:
  /// `steps` has a table for each component, or is empty for unquantized coefficients.
  PlanesToBlocks(const Frame& frame, std::span<const ZigzagSteps> steps, const PlaneSource& source,
                 const Kernels& kernels, Workspace& workspace);

  std::span<const Block> fetch(McuRange piece, std::span<Block> scratch, unsigned worker) override;

 private:
  void transform_samples(const Rectangle& area, std::span<Block> blocks,
                         std::span<std::int16_t> samples) const;
  /// Straight from the caller's memory.
  void transform_bytes(const Rectangle& area, std::span<const ByteSamples> planes,
                       std::span<Block> blocks) const;
  [[nodiscard]] const Block* reciprocals_for(std::size_t component) const {
    return reciprocals_.empty() ? nullptr : &reciprocals_[component];
  }

  const Frame& frame_;
  const PlaneSource& source_;
  const Kernels& kernels_;
  std::vector<Block> reciprocals_;
  PieceOffsets offsets_;
  std::size_t stride_;
  PerWorker<std::int16_t> samples_;
};

/// Blocks that only fill out an MCU are never seen. This gives them the cheapest content: the DC of the
/// block before and nothing else.
void blank_hidden_blocks(const Frame& frame, McuRange piece, std::span<Block> blocks);

}  // namespace jfif::dsp
