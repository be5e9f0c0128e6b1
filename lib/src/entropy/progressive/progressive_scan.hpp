// What the readers of the four kinds of progressive scan share. Each has a read() that takes one block and
// returns whether its codes were valid, and a restart().
#pragma once

#include "entropy/read/scan_cursor.hpp"

namespace jfif::entropy {

/// A bit for each place of a block. The first is highest, like a scan's bits.
constexpr std::uint64_t place_bit(std::size_t place) {
  return std::uint64_t{1} << 63 >> place;
}

/// A symbol of a progressive scan.
struct BandSymbol {
  std::uint8_t length;   // With the extra bits of a coefficient. Zero when the bits are no code.
  std::uint8_t size;     // Zero for sixteen zeros, and for the end of bands.
  std::uint8_t advance;  // Its run plus one.
  bool is_usual;         // A coefficient or difference of a size that the scan may have.
};

class BandSymbols {
 public:
  BandSymbols(const HuffmanTable& table, unsigned largest_size)
      : is_dc_(!table.is_ac), largest_size_(largest_size) {
    // A small picture's scans have only short codes, and filling a whole table would take longer than they
    // do.
    unsigned bits = 16;
    while (bits > 1 && table.counts[bits - 1] == 0) --bits;
    if (bits > lookup_bits) slow_.emplace(table);
    bits = std::min(bits, lookup_bits);
    unused_bits_ = 64 - bits;
    fill_lookup(std::span(quick_).first(std::size_t{1} << bits), table,
                [this](DecodedSymbol code) { return symbol_for(code); });
  }

  /// The coming symbol if it is short, or else one that is not usual. It refills the reader after the lookup,
  /// which then need not wait, so the reader must have `lookup_bits` left.
  BandSymbol guess(BitReader& reader) const {
    const BandSymbol symbol = quick_[static_cast<std::size_t>(reader.peek() >> unused_bits_)];
    reader.refill();
    return symbol;
  }

  [[nodiscard]] BandSymbol settle(BandSymbol guess, const BitReader& reader) const {
    return guess.length != 0 || !slow_ ? guess : symbol_for(slow_->decode(reader.peek()));
  }

  static constexpr unsigned lookup_bits = 10;

 private:
  [[nodiscard]] BandSymbol symbol_for(DecodedSymbol code) const {
    const unsigned size = code.symbol % 16U;
    const unsigned run = code.symbol / 16U;
    if (code.length == 0 || (is_dc_ && run != 0)) return {};
    return {static_cast<std::uint8_t>(code.length + size), static_cast<std::uint8_t>(size),
            static_cast<std::uint8_t>(run + 1), (is_dc_ || size != 0) && size <= largest_size_};
  }

  std::array<BandSymbol, 1 << lookup_bits> quick_;
  unsigned unused_bits_;
  std::optional<HuffmanDecoder> slow_;  // For codes that are too long for that.
  bool is_dc_;
  unsigned largest_size_;
};

inline int take_value(BitReader& reader, BandSymbol symbol) {
  const std::uint64_t bits = reader.peek() >> (0U - symbol.length) % 64;
  reader.skip(symbol.length);
  return extend(bits & ((1U << symbol.size) - 1), symbol.size);
}

/// What a scan did that the standard forbids and decoders put up with.
struct Oddities {
  void report_to(ScanCursor& cursor) {
    if (std::exchange(has_bad_code, false)) cursor.note_bad_code(0);
    if (has_large_value) cursor.note_once(rules::coefficient_range, words::large_coefficient);
    if (has_large_dc) cursor.note_once(rules::dc_range, words::large_dc);
    if (has_long_zero_run) {
      cursor.note_once(rules::long_zero_run, "a run of zeros passes the end of its band");
    }
    if (has_long_band_run) {
      cursor.note_once(rules::long_band_run,
                       "a run of empty bands passes the end of its scan or restart interval");
    }
  }

  /// In a forgiving scan, bits that are no code count as the symbol 0.
  BandSymbol forgiven(BandSymbol symbol) {
    if (symbol.length != 0 || !forgives) return symbol;
    has_bad_code = true;
    return {ScanCursor::bad_code_length, 0, 1, false};
  }

  bool forgives = false;
  bool has_bad_code = false;
  bool has_large_value = false;
  bool has_large_dc = false;
  bool has_long_zero_run = false;
  bool has_long_band_run = false;
};

}  // namespace jfif::entropy
