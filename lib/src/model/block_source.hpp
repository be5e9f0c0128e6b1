#pragma once

#include <span>

#include "base/workspace.hpp"
#include "model/block.hpp"
#include "model/frame.hpp"

namespace jfif {

/// Where a stage gets its blocks: from pixels, from a scan, or from memory.
class BlockSource {
 public:
  BlockSource() = default;
  BlockSource(const BlockSource&) = delete;
  BlockSource& operator=(const BlockSource&) = delete;
  virtual ~BlockSource() = default;

  /// Makes MCUs from `first` on ready to fetch, and returns the MCU after the last of them. Those before
  /// `first` may be dropped. One that needs more input returns what it did the last time.
  virtual std::size_t prepare(std::size_t /*first*/) { return SIZE_MAX; }

  /// Does some of the next prepare()'s work early. Workers may fetch meanwhile.
  virtual void read_ahead() {}

  /// The blocks of a piece (see Frame::for_each_piece), in `scratch` or elsewhere. Workers may call it at
  /// the same time.
  virtual std::span<const Block> fetch(McuRange piece, std::span<Block> scratch, unsigned worker) = 0;

  /// In place of fetch(), for a source that knows which coefficients are zero: writes only the others.
  /// `blocks` must hold no AC coefficients, and gets them only for `ac_blocks` of each MCU. Returns whether
  /// it can.
  virtual bool fetch_onto_zeros(McuRange /*piece*/, Extent /*ac_blocks*/, std::span<Block> /*blocks*/) {
    return false;
  }

  /// All the frame's blocks if they are in memory, or else none.
  [[nodiscard]] virtual std::span<const Block> held() const { return {}; }
};

/// All the blocks of a frame, for the jobs that cannot stream.
class FrameBlocks final : public BlockSource {
 public:
  enum class Start : bool { undefined, zeros };

  explicit FrameBlocks(const Frame& frame, Start start = Start::undefined)
      : blocks_in_mcu_(frame.blocks_in_mcu()),
        blocks_(start == Start::zeros ? Buffer<Block>::zeroed(frame.block_count())
                                      : Buffer<Block>(frame.block_count())) {
    prefer_huge_pages(std::as_writable_bytes(blocks()));
  }

  /// Fetches all the blocks of a source that writes them to its scratch memory.
  FrameBlocks(const Frame& frame, BlockSource& source, TaskRunner& pool) : FrameBlocks(frame) {
    pool.run(frame.mcus_down, [&](std::size_t row, unsigned worker) {
      frame.for_each_piece({row * frame.mcus_across, frame.mcus_across},
                           [&](McuRange piece) { source.fetch(piece, blocks(piece), worker); });
    });
  }

  [[nodiscard]] std::span<Block> blocks() { return blocks_.span(); }
  [[nodiscard]] std::span<const Block> blocks() const { return blocks_.span(); }
  [[nodiscard]] std::span<Block> blocks(McuRange range) {
    return blocks().subspan(range.first * blocks_in_mcu_, range.count * blocks_in_mcu_);
  }
  [[nodiscard]] std::span<const Block> blocks(McuRange range) const {
    return blocks().subspan(range.first * blocks_in_mcu_, range.count * blocks_in_mcu_);
  }
  std::span<const Block> fetch(McuRange piece, std::span<Block>, unsigned) override { return blocks(piece); }
  [[nodiscard]] std::span<const Block> held() const override { return blocks(); }

 private:
  std::size_t blocks_in_mcu_;
  Buffer<Block> blocks_;
};

}  // namespace jfif
