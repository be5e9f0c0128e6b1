// Each scan is gone through twice: to count its symbols, and to write them with the table made for those.
#include "entropy/progressive_writer.hpp"

#include <tuple>

#include "entropy/progressive_symbols.hpp"
#include "model/markers.hpp"
#include "simd/compiled_for.hpp"

namespace jfif::entropy {
namespace {

// The symbols of a second table, which DC has for chroma, are numbered after those of the first.
constexpr unsigned symbols_of_table = 256;
constexpr std::size_t most_tables = 2;

class CountingOutput {
 public:
  static constexpr bool wants_bits = false;

  void symbol(unsigned symbol, unsigned /*extra_bits*/, unsigned /*size*/) { ++counts_[symbol]; }
  void bits(std::uint64_t /*bits*/, unsigned /*count*/) {}
  void restart() {}

  [[nodiscard]] SymbolCounts counts(std::size_t table) const {
    SymbolCounts result;
    std::copy_n(&counts_[table * symbols_of_table], result.size(), result.begin());
    return result;
  }

 private:
  std::array<std::uint64_t, most_tables * symbols_of_table> counts_{};
};

/// A scan's codes, and a buffer for their bits that stays in cache.
class Packing {
 public:
  static constexpr std::size_t capacity = 4096;

  Packing(CodedScan& scan, const Kernels& kernels) : data_(scan.data), kernels_(kernels) {
    for (std::size_t table = 0; table < most_tables; ++table) {
      for_each_code(scan.tables[std::min(table, scan.tables.size() - 1)],
                    [&](unsigned symbol, std::uint32_t code, unsigned length) {
                      codes[table * symbols_of_table + symbol] = {code, length};
                    });
    }
  }

  std::uint8_t* start() { return &packed_[1]; }

  /// Stuffs the bytes up to `end` into the scan's data, and returns where the next go.
  JFIF_NEVER_INLINE std::uint8_t* drain(const std::uint8_t* end) {
    std::array<std::uint8_t, 2 * sizeof packed_> stuffed;
    const auto count = static_cast<std::size_t>(end - start());
    append(data_, std::span(stuffed).first(kernels_.stuff(start(), count, 0, stuffed.data())));
    return start();
  }

  JFIF_NEVER_INLINE void mark_restart() {
    data_.push_back(0xFF);
    data_.push_back(static_cast<std::uint8_t>(marker::rst0 + restarts_++ % 8));
  }

  std::array<CodeBook::Code, most_tables * symbols_of_table> codes{};

 private:
  std::vector<std::uint8_t>& data_;
  const Kernels& kernels_;
  std::array<std::uint8_t, capacity + 2 * kernel_slack> packed_{};
  unsigned restarts_ = 0;
};

/// It is apart from the Packing so that it can live in registers.
class PackingOutput {
 public:
  static constexpr bool wants_bits = true;

  explicit PackingOutput(Packing& packing) : packing_(packing), writer_{packing.start()} {}

  void symbol(unsigned symbol, unsigned extra_bits, unsigned size) {
    const CodeBook::Code code = packing_.codes[symbol];
    put(std::uint64_t{code.bits} << size | extra_bits, code.length + size);
  }

  void bits(std::uint64_t bits, unsigned count) {
    if (count <= BitWriter::longest_write) return put(bits, count);
    put(bits >> 32, count - 32);
    put(bits & UINT32_MAX, 32);
  }

  void restart() {
    finish();
    packing_.mark_restart();
  }

  void finish() {
    const unsigned padding = (8 - writer_.pending_count) % 8;
    put((1U << padding) - 1, padding);
    writer_.next = packing_.drain(writer_.next);
  }

 private:
  void put(std::uint64_t bits, unsigned length) {
    writer_.put(bits, length);
    if (writer_.next >= packing_.start() + Packing::capacity) writer_.next = packing_.drain(writer_.next);
  }

  Packing& packing_;
  BitWriter writer_;
};

/// Says before each MCU whether a restart marker is due.
class RestartClock {
 public:
  explicit RestartClock(std::size_t interval)
      : interval_(interval != 0 ? interval : SIZE_MAX), left_(interval_) {}

  bool ticks_over() {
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
void code_dc(const WholeFrame& whole, RestartClock clock, Output& output) {
  Predictors predictors{};
  for (auto block = whole.blocks.begin(); block != whole.blocks.end();) {
    if (clock.ticks_over()) {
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
}

template <template <class> class Coder, class Output>
void code_ac(ComponentRows& rows, const ScanBand& band, RestartClock clock, Output& output) {
  Coder<Output> coder(band, output);
  for (std::uint32_t row = 0; row < rows.height(); ++row) {
    rows.for_each_in(row, band.shift, [&](const Block& block, BitPlane plane) {
      if (clock.ticks_over()) {
        coder.flush();
        output.restart();
      }
      coder.add(block, plane);
    });
  }
  coder.flush();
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

/// code(output) goes through the scan's symbols.
template <class Code>
void count_and_pack(CodedScan& scan, const Kernels& kernels, Code code) {
  CountingOutput counter;
  compiled_for(kernels.isa, [&] { code(counter); });
  scan.tables = scan.band ? std::vector{optimal_table(counter.counts(0), true, 0)}
                          : dc_tables_for(counter.counts(0), counter.counts(1));
  Packing packing(scan, kernels);
  compiled_for(kernels.isa, [&] {
    PackingOutput packer(packing);
    code(packer);
    packer.finish();
  });
}

void code_scan(CodedScan& scan, const WholeFrame& whole, RestartClock clock) {
  if (!scan.band)
    return count_and_pack(scan, whole.kernels, [&](auto& output) { code_dc(whole, clock, output); });
  ComponentRows rows(whole, scan.first_component);
  if (scan.band->refines) {
    count_and_pack(scan, whole.kernels,
                   [&](auto& output) { code_ac<RefiningCoder>(rows, *scan.band, clock, output); });
  } else {
    count_and_pack(scan, whole.kernels,
                   [&](auto& output) { code_ac<FirstCoder>(rows, *scan.band, clock, output); });
  }
}

/// What adds most to a partly loaded picture comes first: low frequencies, and then high bits.
auto urgency_of(const CodedScan& scan) {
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

std::vector<CodedScan> code_progressively(const WholeFrame& whole, std::size_t restart_interval,
                                          ThreadPool& pool) {
  std::vector<std::vector<ScanBand>> bands(whole.frame.components.size());
  pool.run(bands.size(), [&](std::size_t component, unsigned) {
    ComponentRows rows(whole, component);
    bands[component] = choose_scans(rows);
  });
  std::vector<CodedScan> scans{{.components = bands.size()}};
  for (std::size_t component = 0; component < bands.size(); ++component) {
    for (const ScanBand& band : bands[component]) scans.push_back({band, component});
  }
  std::ranges::sort(scans, {}, urgency_of);
  pool.run(scans.size(), [&](std::size_t index, unsigned) {
    code_scan(scans[index], whole, RestartClock(restart_interval));
  });
  return scans;
}

}  // namespace jfif::entropy
