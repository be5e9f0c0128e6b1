#pragma once

#include <variant>

#include "entropy/progressive/progressive_ac.hpp"
#include "entropy/progressive/progressive_dc.hpp"
#include "model/memory_budget.hpp"

namespace jfif::entropy {

/// Reads the scans of a progressive Huffman frame (T.81 G.2), each of which adds to all the blocks.
class ProgressiveReader {
 public:
  /// Claims the memory that it takes, with the blocks'.
  static void claim_memory(MemoryBudget& budget, std::uint64_t block_count) {
    budget.claim(block_count * (sizeof(Block) + sizeof(std::uint64_t)), "the coefficients");
  }

  /// The blocks must start out as zeros.
  explicit ProgressiveReader(std::span<Block> blocks)
      : blocks_(blocks), nonzero_(Buffer<std::uint64_t>::zeroed(blocks.size())) {}

  /// The scan must last until that has ended.
  Resumable<> read(ScanContext context, const Scan& scan);

 private:
  std::span<Block> blocks_;
  /// For each block, a bit for each AC coefficient that is not zero. Refinement works on these, and never
  /// has to look through a block.
  Buffer<std::uint64_t> nonzero_;
  /// The current scan's reader. It lives here to keep the coroutine small, which malloc is quicker to give.
  std::variant<std::monostate, FirstDc, RefineDc, FirstAc, RefineAc<false>, RefineAc<true>> kind_;
};

}  // namespace jfif::entropy
