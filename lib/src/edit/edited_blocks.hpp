#pragma once

#include <atomic>

#include "dsp/kernels.hpp"
#include "edit/edit_plan.hpp"
#include "model/block_source.hpp"

namespace jfif::codec {

/// The blocks of one scan of an edited picture, picked from the source's and turned.
class EditedBlocks final : public BlockSource {
 public:
  /// `part` is the plan's result, or a frame of only its component `first_component`.
  EditedBlocks(const Frame& source, std::span<const Block> blocks, const EditPlan& plan, const Frame& part,
               std::size_t first_component, const dsp::Kernels& kernels);

  std::span<const Block> fetch(McuRange piece, std::span<Block> scratch, unsigned worker) override;

  [[nodiscard]] bool has_clamped() const { return has_clamped_; }

 private:
  /// Where a block comes from is the sum of a term for its column and one for its row. Both have an entry
  /// for each block of each MCU along the way.
  std::vector<std::uint32_t> column_terms_;
  std::vector<std::uint32_t> row_terms_;

  std::span<const Block> blocks_;
  const Frame& part_;
  Turn turn_;
  const dsp::Kernels& kernels_;
  std::atomic<bool> has_clamped_ = false;
};

}  // namespace jfif::codec
