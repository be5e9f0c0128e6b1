#include "entropy/write/symbol_lister.hpp"

namespace jfif::entropy {

SymbolLister::SymbolLister(const Frame& frame, std::size_t restart_interval, const Kernels& kernels,
                           Workspace& workspace)
    : frame_(frame),
      restart_interval_(restart_interval != 0 ? restart_interval : frame.mcu_count()),
      kernels_(kernels),
      scratch_(frame.blocks_in_piece(), workspace),
      kinds_(64 * frame.blocks_in_piece() + kernel_slack, workspace),
      extra_bits_(64 * frame.blocks_in_piece() + kernel_slack, workspace) {}

std::vector<McuRange> SymbolLister::strips(McuRange rows) const {
  constexpr std::size_t blocks_in_strip = 1024;
  const std::size_t size = round_up(blocks_in_strip / frame_.blocks_in_mcu(), frame_.mcus_across);
  std::vector<McuRange> result;
  for (std::size_t first = rows.first; first < rows.end(); first += size) {
    result.push_back({first, std::min(size, rows.end() - first)});
  }
  return result;
}

Predictors SymbolLister::predictors_before(std::size_t mcu, BlockSource& source, unsigned worker) {
  Predictors predictors{};
  if (mcu % restart_interval_ == 0) return predictors;
  const std::span<const Block> blocks = source.fetch({mcu - 1, 1}, scratch_[worker], worker);
  for (std::size_t i = 0; i < blocks.size(); ++i) predictors[frame_.component_of_block[i]] = blocks[i][0];
  return predictors;
}

Histogram count_symbols(const Frame& frame, std::size_t restart_interval, BlockSource& source,
                        const Kernels& kernels, Workspace& workspace) {
  SymbolLister lister(frame, restart_interval, kernels, workspace);
  const std::vector<McuRange> strips = lister.strips({0, frame.mcu_count()});
  std::vector<Histogram> histograms(workspace.pool.size());
  workspace.pool.run(strips.size(), [&](std::size_t index, unsigned worker) {
    Predictors predictors = lister.predictors_before(strips[index].first, source, worker);
    lister.list(strips[index], source, predictors, worker,
                [&](const Symbols& symbols, bool) { histograms[worker].add(symbols.kinds); });
  });
  for (std::size_t i = 1; i < histograms.size(); ++i) histograms[0].add(histograms[i]);
  return std::move(histograms[0]);
}

}  // namespace jfif::entropy
