#pragma once

#include "base/bytes.hpp"
#include "entropy/huffman_code.hpp"

namespace jfif::entropy {

/// Reads unstuffed bytes, most significant bit first. It loads up to 15 bytes ahead of its position.
class BitReader {
 public:
  BitReader(const std::uint8_t* data, std::size_t bit) : data_(data), next_(data + bit / 8) {
    refill();
    skip(bit % 8);
  }

  /// Makes at least 56 bits available.
  void refill() {
    bits_ |= load_big_endian(next_) >> count_;
    next_ += (63 - count_) / 8;
    count_ |= 56;
  }

  [[nodiscard]] bool is_empty() const { return count_ == 0; }

  /// The coming bits, from the top down.
  [[nodiscard]] std::uint64_t peek() const { return bits_; }

  void skip(unsigned count) {
    assert(count <= count_);
    bits_ <<= count;
    count_ -= count;
  }

  std::uint64_t take(unsigned count) {
    const std::uint64_t taken = bits_ >> 1 >> (63 - count);
    skip(count);
    return taken;
  }

  [[nodiscard]] std::size_t position() const { return 8 * static_cast<std::size_t>(next_ - data_) - count_; }

 private:
  const std::uint8_t* data_;
  const std::uint8_t* next_;
  std::uint64_t bits_ = 0;
  unsigned count_ = 0;
};

/// The value of `size` extra bits: those that start with 0 are negative (T.81 F.2.2.1).
inline int extend(std::uint64_t extra_bits, unsigned size) {
  const auto value = static_cast<int>(extra_bits);
  const int all = (1 << size) - 1;
  return value - (all & ((2 * value - all) >> 31));
}

struct DecodedSymbol {
  std::uint8_t symbol = 0;
  std::uint8_t length = 0;  // Zero when the bits are no code.
};

/// Finds a code by comparing with the end of each length's codes (T.81 F.2.2.3). The readers put lookup
/// tables in front of it.
class HuffmanDecoder {
 public:
  /// It holds anything, and costs nothing.
  HuffmanDecoder() = default;
  explicit HuffmanDecoder(const HuffmanTable& table) : counts_(table.counts), symbols_{} {
    std::ranges::copy(table.symbols, symbols_.begin());
    std::uint32_t code = 0;
    std::uint32_t index = 0;
    for (unsigned shorter = 0; shorter < 16; ++shorter, code *= 2) {
      index_less_code_[shorter] = static_cast<std::uint8_t>(index - code);
      code += table.counts[shorter];
      index += table.counts[shorter];
      ends_[shorter] = static_cast<std::int32_t>(code << (15 - shorter));
    }
  }

  [[nodiscard]] bool is_for(const HuffmanTable& table) const {
    return counts_ == table.counts &&
           std::ranges::equal(table.symbols, Bytes(symbols_).first(table.symbols.size()));
  }

  /// For each length from 1 on, the first 16 bits that lie past its codes.
  [[nodiscard]] const std::array<std::int32_t, 16>& ends() const { return ends_; }

  [[nodiscard]] DecodedSymbol decode(std::uint64_t bits) const {
    unsigned passed = 0;
    for (const std::int32_t end : ends_) passed += static_cast<std::int32_t>(bits >> 48) >= end ? 1U : 0U;
    return decode(bits, passed);
  }

  /// For one who has counted how many of the ends the bits have reached.
  [[nodiscard]] DecodedSymbol decode(std::uint64_t bits, unsigned passed) const {
    if (passed == 16) return {};
    return {symbols_[static_cast<std::uint8_t>((bits >> (63 - passed)) + index_less_code_[passed])],
            static_cast<std::uint8_t>(passed + 1)};
  }

 private:
  std::array<std::int32_t, 16> ends_;
  std::array<std::uint8_t, 16> counts_;
  std::array<std::uint8_t, 16> index_less_code_;  // Modulo 256.
  std::array<std::uint8_t, 256> symbols_;
};

/// Fills a table, indexed by as many of the coming bits as its size allows, with entry_for(code). Longer
/// codes count as none.
template <class Entry, class EntryFor>
void fill_lookup(std::span<Entry> entries, const HuffmanTable& table, EntryFor entry_for) {
  std::size_t filled = 0;
  for_each_code(table, [&](std::uint8_t symbol, std::uint32_t, unsigned length) {
    const std::size_t count = entries.size() >> length;
    if (count == 0) return;
    std::ranges::fill(entries.subspan(filled, count),
                      entry_for(DecodedSymbol{symbol, static_cast<std::uint8_t>(length)}));
    filled += count;
  });
  std::ranges::fill(entries.subspan(filled), entry_for(DecodedSymbol{}));
}

}  // namespace jfif::entropy
