// Each scan is gone through twice: to count its symbols, and to write them with the table made for those.
#include "entropy/write/progressive_writer.hpp"

#include <tuple>

#include "entropy/write/progressive_output.hpp"
#include "simd/compiled_for.hpp"

namespace jfif::entropy {
namespace {

/// Says before each MCU whether a restart marker is due.
class RestartCounter {
 public:
  explicit RestartCounter(std::size_t interval)
      : interval_(interval != 0 ? interval : SIZE_MAX), left_(interval_) {}

  bool next_is_due() {
    const bool is_due = left_ == 0;
    left_ = (is_due ? interval_ : left_) - 1;
    return is_due;
  }

 private:
  std::size_t interval_;
  std::size_t left_;
};

// T.81 G.1.2.1
template <class Output>
void code_dc(const WholeFrame& whole, RestartCounter restarts, Output output) {
  Predictors predictors{};
  auto block = whole.blocks.begin();
  for (std::size_t mcu = 0, count = whole.frame.mcu_count(); mcu < count; ++mcu) {
    if (mcu % 1024 == 0) whole.pool.throw_if_cancelled();
    if (restarts.next_is_due()) {
      output.restart();
      predictors = {};
    }
    for (const std::size_t component : whole.frame.component_of_block) {
      const std::int16_t value = (*block++)[0];
      const int difference = value - std::exchange(predictors[component], value);
      const auto size = static_cast<unsigned>(std::bit_width(static_cast<unsigned>(std::abs(difference))));
      output.symbol(table_for(component) * symbols_of_table + size,
                    static_cast<unsigned>(difference + (difference >> 15)) & ((1U << size) - 1), size);
    }
  }
  output.finish();
}

/// Returns the counter after the row.
template <bool Refines, class Coder>
RestartCounter code_row(const ComponentRows& rows, RestartCounter at_start, Coder& stored) {
  return compiled_for(rows.isa(), [&] {
    Coder coder = stored;
    RestartCounter restarts = at_start;
    rows.for_each([&](const Block& block, BitPlane plane) {
      if (restarts.next_is_due()) {
        coder.flush();
        coder.output.restart();
      }
      Refines ? coder.add_refining(block, plane) : coder.add_first(block, plane);
    });
    stored = coder;
    return restarts;
  });
}

/// Takes several scans of one component through each row while that is in cache. `output_for(i)` gives the
/// Output for the ith.
template <class OutputFor>
void code_ac(std::span<CodedScan* const> scans, const WholeFrame& whole, RestartCounter restarts,
             OutputFor output_for) {
  std::vector<BandCoder<decltype(output_for(0))>> coders;
  coders.reserve(scans.size());
  for (std::size_t i = 0; i < scans.size(); ++i) coders.emplace_back(*scans[i]->band, output_for(i));
  ComponentRows rows(whole, scans[0]->first_component);
  for (std::uint32_t row = 0; row < rows.height(); ++row) {
    const RestartCounter at_start = restarts;
    for (std::size_t i = 0; i < scans.size(); ++i) {
      const ScanBand& band = *scans[i]->band;
      if (i == 0 || band.shift != scans[i - 1]->band->shift) rows.slice(row, band.shift);
      restarts = band.refines ? code_row<true>(rows, at_start, coders[i])
                              : code_row<false>(rows, at_start, coders[i]);
    }
  }
  for (auto& coder : coders) {
    coder.flush();
    coder.output.finish();
  }
}

/// With its part of DHT.
std::uint64_t bits_with(const HuffmanTable& table, const SymbolCounts& counts) {
  std::uint64_t bits = 8 * (1 + table.counts.size() + table.symbols.size());
  for_each_code(table,
                [&](unsigned symbol, std::uint32_t, unsigned length) { bits += counts[symbol] * length; });
  return bits;
}

/// Chroma gets a table of its own if that saves more than it takes.
std::vector<HuffmanTable> dc_tables_for(const SymbolCounts& luma, const SymbolCounts& chroma) {
  SymbolCounts both;
  std::ranges::transform(luma, chroma, both.begin(), std::plus());
  std::vector<HuffmanTable> one{optimal_table(both, false, 0)};
  if (both == luma) return one;
  std::vector<HuffmanTable> two{optimal_table(luma, false, 0), optimal_table(chroma, false, 1)};
  return bits_with(one[0], both) <= bits_with(two[0], luma) + bits_with(two[1], chroma) ? one : two;
}

/// The DC scan, or AC scans of one component.
void code_scans(std::span<CodedScan* const> scans, const WholeFrame& whole, RestartCounter restarts) {
  const auto code = [&](auto output_for) {
    if (scans[0]->band) return code_ac(scans, whole, restarts, output_for);
    compiled_for(whole.kernels.isa, [&] { code_dc(whole, restarts, output_for(0)); });
  };
  std::vector<CountingOutput::Counts> counts(scans.size());
  code([&](std::size_t i) { return CountingOutput(counts[i]); });

  std::vector<Packing> packings;
  packings.reserve(scans.size());
  for (std::size_t i = 0; i < scans.size(); ++i) {
    CodedScan& scan = *scans[i];
    scan.tables = scan.band ? std::vector{optimal_table(counts[i][0], true, 0)}
                            : dc_tables_for(counts[i][0], counts[i][1]);
    packings.emplace_back(scan.tables, whole.kernels, scan.data);
  }
  code([&](std::size_t i) { return PackingOutput(packings[i], deposits_quickly(whole.kernels.isa)); });
}

/// The scans that are coded together. Threads get smaller groups, though each must fetch the blocks again.
std::vector<std::vector<CodedScan*>> groups_of(std::span<CodedScan> scans, bool is_for_threads) {
  const auto order_of = [](const CodedScan* scan) {
    return std::tuple(!scan->band, scan->first_component, scan->band.value_or(ScanBand{}).shift);
  };
  std::vector<CodedScan*> sorted;
  for (CodedScan& scan : scans) sorted.push_back(&scan);
  std::ranges::sort(sorted, {}, order_of);
  std::vector<std::vector<CodedScan*>> groups;
  for (const CodedScan* previous = nullptr; CodedScan * scan : sorted) {
    const bool joins = previous != nullptr && scan->band &&
                       scan->first_component == previous->first_component &&
                       (!is_for_threads || scan->band->shift == previous->band->shift);
    (joins ? groups.back() : groups.emplace_back()).push_back(scan);
    previous = scan;
  }
  return groups;
}

/// What adds most to a partly loaded picture comes first: low frequencies, and then high bits.
auto priority_of(const CodedScan& scan) {
  const ScanBand band = scan.band.value_or(ScanBand{0, 0});
  return std::tuple(band.refines, band.refines ? ~band.shift : 0, band.start, scan.first_component);
}

}  // namespace

Scan CodedScan::header() const {
  Scan scan;
  scan.spectral_end = 0;
  for (std::size_t c = 0; !band && c < components; ++c) {
    scan.members.push_back({c, &tables[std::min<std::size_t>(table_for(c), tables.size() - 1)]});
  }
  if (!band) return scan;
  scan.members.push_back({first_component, nullptr, tables.data()});
  scan.spectral_start = band->start;
  scan.spectral_end = band->end;
  scan.approximation_low = band->shift;
  scan.approximation_high = band->refines ? band->shift + 1 : 0;
  return scan;
}

std::vector<CodedScan> code_progressively(const WholeFrame& whole, std::size_t restart_interval) {
  TaskRunner& pool = whole.pool;
  std::vector<std::vector<ScanBand>> bands(whole.frame.components.size());
  pool.run(bands.size(), [&](std::size_t component, unsigned) {
    ComponentRows rows(whole, component);
    bands[component] = choose_scans(rows);
  });
  std::vector<CodedScan> scans{{.components = bands.size()}};
  for (std::size_t component = 0; component < bands.size(); ++component) {
    for (const ScanBand& band : bands[component]) scans.push_back({band, component});
  }
  std::ranges::sort(scans, {}, priority_of);
  const std::vector<std::vector<CodedScan*>> groups = groups_of(scans, pool.size() > 1);
  pool.run(groups.size(), [&](std::size_t index, unsigned) {
    code_scans(groups[index], whole, RestartCounter(restart_interval));
  });
  return scans;
}

}  // namespace jfif::entropy
