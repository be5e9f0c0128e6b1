#pragma once

#include "entropy/scan_cursor.hpp"

namespace jfif::entropy {

/// Reads the scans of a progressive Huffman frame (T.81 G.2), each of which adds to all the blocks.
class ProgressiveReader {
 public:
  /// The blocks must start out as zeros.
  explicit ProgressiveReader(std::span<Block> blocks) : blocks_(blocks), nonzero_(blocks.size()) {}

  void read(const ScanContext& context, const Scan& scan);

 private:
  std::span<Block> blocks_;
  /// For each block, a bit for each AC coefficient that is not zero. Refinement works on these, and never
  /// has to look through a block.
  std::vector<std::uint64_t> nonzero_;
};

}  // namespace jfif::entropy
