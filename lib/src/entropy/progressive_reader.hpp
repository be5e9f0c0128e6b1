#pragma once

#include "entropy/scan_cursor.hpp"

namespace jfif::entropy {

/// Reads the scans of a progressive Huffman frame (T.81 G.2), each of which adds to all the blocks.
class ProgressiveReader {
 public:
  /// The memory that it takes, with the blocks'.
  static constexpr std::size_t bytes_per_block = sizeof(Block) + sizeof(std::uint64_t);

  /// The blocks must start out as zeros.
  explicit ProgressiveReader(std::span<Block> blocks)
      : blocks_(blocks), nonzero_(Buffer<std::uint64_t>::zeroed(blocks.size())) {}

  void read(const ScanContext& context, const Scan& scan);

 private:
  std::span<Block> blocks_;
  /// For each block, a bit for each AC coefficient that is not zero. Refinement works on these, and never
  /// has to look through a block.
  Buffer<std::uint64_t> nonzero_;
};

}  // namespace jfif::entropy
