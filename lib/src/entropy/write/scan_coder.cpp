// Each scan is gone through twice: to count its symbols, and to write them with the tables made for those.
#include "entropy/write/scan_coder.hpp"
#include "base/sort.hpp"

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

/// Where an Output has a table's symbols. An AC scan has only one table.
unsigned first_symbol_of(const Scan& scan, bool is_ac, unsigned slot) {
  return scan.spectral_start != 0 ? 0 : ((is_ac ? unsigned{Scan::slots} : 0) + slot) * symbols_of_table;
}

std::size_t symbol_tables_in(const Scan& scan) {
  const Scan::Member& last = *std::ranges::max_element(
      scan.members, {}, scan.codes_runs() ? &Scan::Member::ac_slot : &Scan::Member::dc_slot);
  return first_symbol_of(scan, scan.codes_runs(), scan.codes_runs() ? last.ac_slot : last.dc_slot) /
             symbols_of_table +
         1;
}

// T.81 F.1.2.1.1
template <class Output>
JFIF_ALWAYS_INLINE inline void code_value(Output& output, unsigned symbol, int value) {
  const auto size = static_cast<unsigned>(std::bit_width(static_cast<unsigned>(std::abs(value))));
  output.symbol(symbol + size, static_cast<unsigned>(value + (value >> 31)) & ((1U << size) - 1), size);
}

// T.81 F.1.2.2
template <class Output>
JFIF_ALWAYS_INLINE inline void code_runs(Output& output, unsigned table, const Block& block, BitPlane plane) {
  unsigned next = 1;
  for (std::uint64_t rest = (plane.higher | plane.set) & ~std::uint64_t{1}; rest != 0; rest &= rest - 1) {
    const auto place = static_cast<unsigned>(std::countr_zero(rest));
    unsigned run = place - std::exchange(next, place + 1);
    for (; run >= 16; run -= 16) output.symbol(table + sixteen_zeros, 0, 0);
    code_value(output, table + 16 * run, block[place]);
  }
  if (next != 64) output.symbol(table + end_of_block, 0, 0);
}

/// A sequential scan, or one of DC (T.81 G.1.2.1).
template <class Output>
void code_mcus(const Scan& scan, const WholeFrame& whole, Output output) {
  const ScanOrder order(whole.frame, scan);
  std::vector<BitPlane> planes(scan.codes_runs() ? order.offsets().size() : 0);
  RestartCounter restarts(scan.restart_interval);
  Predictors predictors{};
  const unsigned shift = scan.approximation_low;
  const bool refines = !scan.codes_differences();
  for (std::size_t row = 0; row < scan.mcus_down; ++row) {
    whole.pool.throw_if_cancelled();
    const Block* const blocks = &whole.blocks[order.row_start(row)];
    if (!planes.empty()) whole.kernels.slice_bits(blocks, order.offsets(), 0, planes.data());
    for (std::size_t i = 0; i < order.offsets().size();) {
      if (restarts.next_is_due()) {
        output.restart();
        predictors = {};
      }
      for (const std::size_t member : scan.member_of_block) {
        const Block& block = blocks[order.offsets()[i++]];
        const auto value = static_cast<std::int16_t>(block[0] >> shift);
        if (refines) {
          output.correct({static_cast<std::uint64_t>(value & 1), 1});
          continue;
        }
        code_value(output, first_symbol_of(scan, false, scan.members[member].dc_slot),
                   value - std::exchange(predictors[member], value));
        if (!planes.empty())
          code_runs(output, first_symbol_of(scan, true, scan.members[member].ac_slot), block, planes[i - 1]);
      }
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
void code_ac(std::span<CodedScan* const> scans, const WholeFrame& whole, OutputFor output_for) {
  std::vector<BandCoder<decltype(output_for(0))>> coders;
  coders.reserve(scans.size());
  for (std::size_t i = 0; i < scans.size(); ++i) coders.emplace_back(*scans[i]->band(), output_for(i));
  ComponentRows rows(whole, scans[0]->scan.members[0].component);
  RestartCounter restarts(scans[0]->scan.restart_interval);
  for (std::uint32_t row = 0; row < rows.height(); ++row) {
    const RestartCounter at_start = restarts;
    for (std::size_t i = 0; i < scans.size(); ++i) {
      const ScanBand band = *scans[i]->band();
      if (i == 0 || band.shift != scans[i - 1]->scan.approximation_low) rows.slice(row, band.shift);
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

void share_table_if_smaller(CodedScan& coded, std::span<const SymbolCounts> counts) {
  SymbolCounts both;
  std::ranges::transform(counts[0], counts[1], both.begin(), std::plus());
  const HuffmanTable one = optimal_table(both, false, 0);
  if (bits_with(one, both) > bits_with(coded.tables[0], counts[0]) + bits_with(coded.tables[1], counts[1]))
    return;
  coded.tables = {one};
  for (Scan::Member& member : coded.scan.members) member.dc_slot = 0;
}

void require_codes(const HuffmanTable& table, SymbolCounts counts) {
  for (const std::uint8_t symbol : table.symbols) counts[symbol] = 0;
  if (counts != SymbolCounts{}) {
    throw Error(ErrorCode::invalid_argument, "a Huffman table lacks a code that the picture needs", 0,
                "missing-code");
  }
}

void settle_tables(CodedScan& coded, std::span<const SymbolCounts> counts) {
  const Scan& scan = coded.scan;
  const auto settle = [&, is_given = !coded.tables.empty()](bool is_ac, std::uint8_t slot) {
    const SymbolCounts& own = counts[first_symbol_of(scan, is_ac, slot) / symbols_of_table];
    if (!is_ac && std::ranges::max(std::span(own).subspan(scan.largest_size() + 2)) != 0)
      throw_out_of_range();
    const HuffmanTable* table = find_table(coded.tables, is_ac, slot);
    if (is_given) require_codes(*table, own);
    if (table == nullptr) coded.tables.push_back(optimal_table(own, is_ac, slot));
  };
  for (const Scan::Member& member : scan.members) {
    if (scan.codes_differences()) settle(false, member.dc_slot);
    if (scan.codes_runs()) settle(true, member.ac_slot);
  }
  if (coded.may_share_table && coded.tables.size() == 2) share_table_if_smaller(coded, counts);
}

/// One scan, or AC scans of one component.
void code_group(std::span<CodedScan* const> scans, const WholeFrame& whole) {
  const auto code = [&](auto output_for) {
    if (scans[0]->band()) return code_ac(scans, whole, output_for);
    compiled_for(whole.kernels.isa, [&] { code_mcus(scans[0]->scan, whole, output_for(0)); });
  };
  const std::size_t tables = symbol_tables_in(scans[0]->scan);
  std::vector<SymbolCounts> counts(scans.size() * tables);
  const auto counts_of = [&](std::size_t i) { return std::span(counts).subspan(i * tables, tables); };
  if (scans[0]->band() || scans[0]->scan.codes_differences())
    code([&](std::size_t i) { return CountingOutput(counts_of(i)); });

  std::vector<Packing> packings;
  packings.reserve(scans.size());
  for (std::size_t i = 0; i < scans.size(); ++i) {
    settle_tables(*scans[i], counts_of(i));
    packings.emplace_back(tables, whole.kernels, scans[i]->data);
    const Scan scan = scans[i]->header();
    for (const Scan::Member& member : scan.members) {
      if (member.dc != nullptr) packings.back().add(*member.dc, first_symbol_of(scan, false, member.dc_slot));
      if (member.ac != nullptr) packings.back().add(*member.ac, first_symbol_of(scan, true, member.ac_slot));
    }
  }
  code([&](std::size_t i) { return PackingOutput(packings[i], deposits_quickly(whole.kernels.isa)); });
}

/// The scans that are coded together. Threads get smaller groups, though each must fetch the blocks again.
std::vector<std::vector<CodedScan*>> groups_of(std::span<CodedScan> scans, bool is_for_threads) {
  const auto key_of = [](const CodedScan* coded, bool has_shift) {
    const Scan& scan = coded->scan;
    return std::tuple(!coded->band(), scan.members[0].component, scan.restart_interval,
                      has_shift ? scan.approximation_low : 0);
  };
  std::vector<CodedScan*> sorted;
  for (CodedScan& scan : scans) sorted.push_back(&scan);
  sort_by(sorted, [&](const CodedScan* scan) { return key_of(scan, true); });
  std::vector<std::vector<CodedScan*>> groups;
  for (const CodedScan* previous = nullptr; CodedScan * scan : sorted) {
    const bool joins = previous != nullptr && scan->band() &&
                       key_of(scan, is_for_threads) == key_of(previous, is_for_threads);
    (joins ? groups.back() : groups.emplace_back()).push_back(scan);
    previous = scan;
  }
  return groups;
}

}  // namespace

Scan CodedScan::header() const {
  Scan result = scan;
  for (Scan::Member& member : result.members) {
    member.dc = scan.codes_differences() ? find_table(tables, false, member.dc_slot) : nullptr;
    member.ac = scan.codes_runs() ? find_table(tables, true, member.ac_slot) : nullptr;
  }
  return result;
}

std::optional<ScanBand> CodedScan::band() const {
  if (scan.spectral_start == 0) return std::nullopt;
  return ScanBand{scan.spectral_start, scan.spectral_end, scan.approximation_low,
                  scan.approximation_high != 0};
}

void code_scans(std::span<CodedScan> scans, const WholeFrame& whole) {
  const std::vector<std::vector<CodedScan*>> groups = groups_of(scans, whole.pool.size() > 1);
  whole.pool.run(groups.size(), [&](std::size_t index, unsigned) { code_group(groups[index], whole); });
}

void throw_out_of_range() {
  throw Error(ErrorCode::invalid_argument, "a coefficient is too large to have a code", 0,
              "coefficient-range");
}

}  // namespace jfif::entropy
