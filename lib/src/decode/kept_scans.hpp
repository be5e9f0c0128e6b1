#pragma once

#include "context/context.hpp"
#include "entropy/progressive/progressive_reader.hpp"
#include "model/block_source.hpp"

namespace jfif::codec {

/// What a frame's scans add up to, for the frames and the jobs that cannot stream: its blocks, or a lossless
/// frame's samples.
class KeptScans {
 public:
  /// `marker` is the frame's SOFn. `will_be_filled` promises one scan that is read before any block is used.
  KeptScans(const Frame& frame, std::uint8_t marker, unsigned precision, bool will_be_filled,
            MemoryBudget& budget, Context& context);

  /// The scan must last until that has ended.
  Resumable<> add(entropy::ScanContext context, const Scan& scan);

  /// Only for a frame that has them.
  [[nodiscard]] FrameBlocks& blocks() { return *blocks_; }
  [[nodiscard]] std::span<Image16> samples() { return samples_; }

 private:
  Resumable<> copy_sequential_scan(entropy::ScanContext context, const Scan& scan);

  Context& context_;
  bool starts_with_zeros_;
  std::optional<FrameBlocks> blocks_;
  std::unique_ptr<entropy::ProgressiveReader> progressive_;
  std::vector<Image16> samples_;
};

}  // namespace jfif::codec
