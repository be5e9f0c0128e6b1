#pragma once

#include "entropy/kernels.hpp"
#include "model/block_source.hpp"

namespace jfif::entropy {

/// Turns strips of a frame's blocks into symbols. Strips are independent, so threads can share them out.
class SymbolLister {
 public:
  SymbolLister(const Frame& frame, std::size_t restart_interval, const Kernels& kernels,
               Workspace& workspace);

  /// Cuts whole MCU rows into strips, each enough work to be worth a task.
  [[nodiscard]] std::vector<McuRange> strips(McuRange rows) const;

  /// The predictions for the MCU at `mcu`, which it gets by fetching the one before.
  Predictors predictors_before(std::size_t mcu, BlockSource& source, unsigned worker);

  /// Calls take(symbols, restarts) for the strip, bit by bit. `restarts` says that a marker follows.
  template <class Take>
  void list(McuRange strip, BlockSource& source, Predictors& predictors, unsigned worker, Take take) {
    const Symbols symbols{kinds_[worker], extra_bits_[worker]};
    frame_.for_each_piece(strip, [&](McuRange piece) {
      std::span<const Block> blocks = source.fetch(piece, scratch_[worker], worker);
      for (std::size_t mcu = piece.first; mcu < piece.end();) {
        const std::size_t interval_end = round_up(mcu + 1, restart_interval_);
        const std::size_t count = (std::min(piece.end(), interval_end) - mcu) * frame_.blocks_in_mcu();
        const std::size_t listed =
            kernels_.list_symbols(blocks.first(count), frame_.component_of_block, predictors, symbols);
        blocks = blocks.subspan(count);
        mcu = std::min(piece.end(), interval_end);
        if (mcu == interval_end) predictors = {};
        take(symbols.first(listed), mcu == interval_end && mcu != frame_.mcu_count());
      }
    });
  }

 private:
  const Frame& frame_;
  std::size_t restart_interval_;
  const Kernels& kernels_;
  PerWorker<Block> scratch_;
  PerWorker<std::uint16_t> kinds_;
  PerWorker<std::uint16_t> extra_bits_;
};

/// Counts the symbols of a whole frame.
Histogram count_symbols(const Frame& frame, std::size_t restart_interval, BlockSource& source,
                        const Kernels& kernels, Workspace& workspace);

}  // namespace jfif::entropy
