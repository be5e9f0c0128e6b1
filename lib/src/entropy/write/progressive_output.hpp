// The two Outputs of progressive_symbols.hpp. Both are small, so that a copy can live in registers.
#pragma once

#include "entropy/write/progressive_symbols.hpp"
#include "model/markers.hpp"

namespace jfif::entropy {

/// The symbols of a scan's tables are numbered one table after another.
inline constexpr unsigned symbols_of_table = 256;

class CountingOutput {
 public:
  explicit CountingOutput(std::span<SymbolCounts> counts) : counts_(counts.data()) {}

  void symbol(unsigned symbol, unsigned /*extra_bits*/, unsigned /*size*/) {
    ++counts_[symbol / symbols_of_table][symbol % symbols_of_table];
  }
  static Corrections pick(std::uint64_t /*bits*/, std::uint64_t mask) {
    return {0, static_cast<unsigned>(std::popcount(mask))};
  }
  void correct(Corrections /*bits*/) {}
  void defer(Corrections /*bits*/) {}
  void end_run() {}
  void restart() {}
  void finish() {}

 private:
  SymbolCounts* counts_;
};

/// What a PackingOutput keeps in memory: a scan's codes, and a buffer for their bits that stays in cache.
class Packing {
 public:
  static constexpr std::size_t capacity = 2048;

  Packing(std::size_t tables, const Kernels& kernels, std::vector<std::uint8_t>& data)
      : codes(tables * symbols_of_table), data_(&data), kernels_(&kernels) {}

  void add(const HuffmanTable& table, unsigned first_symbol) {
    for_each_code(table, [&](unsigned symbol, std::uint32_t code, unsigned length) {
      codes[first_symbol + symbol] = {.length = length, .bits = code};
    });
  }

  std::uint8_t* start() { return &packed_[1]; }

  /// Stuffs the bytes up to `end` into the scan's data, and returns where the next go.
  JFIF_NEVER_INLINE std::uint8_t* drain(const std::uint8_t* end) {
    std::array<std::uint8_t, 2 * sizeof packed_> stuffed;
    const auto count = static_cast<std::size_t>(end - start());
    append(*data_, std::span(stuffed).first(kernels_->stuff(start(), count, 0, stuffed.data())));
    return start();
  }

  JFIF_NEVER_INLINE void mark_restart() {
    data_->push_back(0xFF);
    data_->push_back(static_cast<std::uint8_t>(marker::rst0 + restarts_++ % 8));
  }

  JFIF_NEVER_INLINE void set_aside(Corrections bits) { deferred.push_back(bits); }

  std::vector<CodeBook::Code> codes;
  std::vector<Corrections> deferred;

 private:
  std::vector<std::uint8_t>* data_;
  const Kernels* kernels_;
  std::array<std::uint8_t, capacity + 2 * kernel_slack> packed_{};
  unsigned restarts_ = 0;
};

class PackingOutput {
 public:
  PackingOutput(Packing& packing, bool extracts)
      : packing_(&packing), codes_(packing.codes.data()), writer_{packing.start()}, extracts_(extracts) {}

  void symbol(unsigned symbol, unsigned extra_bits, unsigned size) {
    const CodeBook::Code code = codes_[symbol];
    put(std::uint64_t{code.bits} << size | extra_bits, code.length + size);
  }

  [[nodiscard]] Corrections pick(std::uint64_t bits, std::uint64_t mask) const {
    const auto count = static_cast<unsigned>(std::popcount(mask));
    const std::uint64_t low_first = extracts_ ? extract_bits(bits, mask) : extract_bits_slowly(bits, mask);
    return {reverse_bits(low_first) >> 1 >> (63 - count), count};
  }

  void correct(Corrections bits) {
    if (bits.count > BitWriter::longest_write) put(bits.take(32).bits, 32);
    put(bits.bits, bits.count);
  }

  void defer(Corrections bits) {
    if (latest_.count + bits.count > 63) packing_->set_aside(std::exchange(latest_, {}));
    latest_ = {latest_.bits << bits.count | bits.bits, latest_.count + bits.count};
  }

  void end_run() {
    for (const Corrections bits : packing_->deferred) correct(bits);
    packing_->deferred.clear();
    correct(std::exchange(latest_, {}));
  }

  void restart() {
    finish();
    packing_->mark_restart();
  }

  void finish() {
    const unsigned padding = (8 - writer_.pending_count) % 8;
    put((1U << padding) - 1, padding);
    writer_.next = packing_->drain(writer_.next);
  }

 private:
  static std::uint64_t reverse_bits(std::uint64_t word) {
    word = (word >> 1 & 0x5555555555555555) | (word & 0x5555555555555555) << 1;
    word = (word >> 2 & 0x3333333333333333) | (word & 0x3333333333333333) << 2;
    word = (word >> 4 & 0x0F0F0F0F0F0F0F0F) | (word & 0x0F0F0F0F0F0F0F0F) << 4;
    return swap_bytes(word);
  }

  void put(std::uint64_t bits, unsigned length) {
    writer_.put(bits, length);
    if (writer_.next >= packing_->start() + Packing::capacity) writer_.next = packing_->drain(writer_.next);
  }

  Packing* packing_;
  const CodeBook::Code* codes_;
  BitWriter writer_;
  Corrections latest_;  // Deferred bits that come after those set aside.
  bool extracts_;
};

}  // namespace jfif::entropy
