#include "decode/kept_scans.hpp"

#include "base/small_decoder.hpp"
#include "entropy/arithmetic/arithmetic_reader.hpp"
#include "entropy/lossless/lossless_reader.hpp"
#include "entropy/sequential/sequential_reader.hpp"
#include "model/planes.hpp"

namespace jfif::codec {

KeptScans::KeptScans(const Frame& frame, std::uint8_t marker, unsigned precision, bool will_be_filled,
                     MemoryBudget& budget, Context& context)
    : context_(context),
      // A large allocation is zeroed for free, and the pages of blocks that are lost are then never touched.
      starts_with_zeros_(!will_be_filled || frame.block_count() >= (32 << 20) / sizeof(Block)) {
  if (!is_small_decoder && marker::is_lossless(marker)) {
    samples_ = gray_planes(frame, precision, budget);
    return;
  }
  entropy::ProgressiveReader::claim_memory(budget, frame.block_count());
  blocks_.emplace(frame, starts_with_zeros_ ? FrameBlocks::Start::zeros : FrameBlocks::Start::undefined);
  if (marker::is_progressive(marker) && !marker::is_arithmetic(marker)) {
    progressive_ = std::make_unique<entropy::ProgressiveReader>(blocks_->blocks());
  }
}

Resumable<> KeptScans::add(entropy::ScanContext context, const Scan& scan) {
  if (!is_small_decoder) {
    if (scan.predictor != 0) return entropy::read_lossless_scan(std::move(context), scan, samples_);
    if (scan.is_arithmetic)
      return entropy::read_arithmetic_blocks(std::move(context), scan, blocks_->blocks());
  }
  return progressive_ ? progressive_->read(std::move(context), scan)
                      : copy_sequential_scan(std::move(context), scan);
}

Resumable<> KeptScans::copy_sequential_scan(entropy::ScanContext context, const Scan& scan) {
  const Frame& frame = context.frame;
  entropy::SequentialReader reader(context, scan, context_.tables_for(scan, context.input));
  const ScanOrder order(frame, scan);
  const std::size_t piece_size = frame.mcus_in_piece();
  const bool is_in_order = scan.is_whole_frame(frame);
  PerWorker<Block> scratch(frame.blocks_in_piece(), context_.workspace);
  const auto copy = [&](McuRange mcus) {
    const auto copy_piece = [&](std::size_t index, unsigned worker) {
      const std::size_t start = mcus.first + index * piece_size;
      const McuRange piece{start, std::min(piece_size, mcus.end() - start)};
      if (starts_with_zeros_ && reader.is_lost(piece)) return;
      const std::span<const Block> blocks =
          reader.fetch(piece, is_in_order ? blocks_->blocks(piece) : scratch[worker], worker);
      if (is_in_order) return;
      for (std::size_t i = 0; i < blocks.size(); ++i) {
        blocks_->blocks()[order[start * scan.blocks_in_mcu() + i]] = blocks[i];
      }
    };
    context_.workspace.pool.run(ceil_div(mcus.count, piece_size), copy_piece, [&] { reader.read_ahead(); });
  };
  for (std::size_t first = 0, end = 0; !reader.has_enough(); first = end) {
    end = reader.prepare(first);
    if (end != first) copy({first, end - first});
    if (end == first && !reader.has_enough()) co_await more_input;
  }
  co_await reader.skip_rest();
}

}  // namespace jfif::codec
