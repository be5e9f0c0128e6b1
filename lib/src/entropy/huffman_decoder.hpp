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
  explicit HuffmanDecoder(const HuffmanTable& table) {
    std::ranges::copy(table.symbols, symbols_.begin());
    std::uint32_t code = 0;
    std::uint32_t index = 0;
    for (unsigned length = 1; length <= 16; ++length, code *= 2) {
      index_less_code_[length] = index - code;
      code += table.counts[length - 1];
      index += table.counts[length - 1];
      ends_[length] = code << (16 - length);
    }
  }

  [[nodiscard]] bool has_symbols(Bytes symbols) const {
    return std::ranges::equal(symbols, Bytes(symbols_).first(symbols.size()));
  }

  [[nodiscard]] DecodedSymbol decode(std::uint64_t bits) const {
    const auto window = static_cast<std::uint32_t>(bits >> 48);
    unsigned length = 1;
    for (unsigned shorter = 1; shorter <= 16; ++shorter) length += window >= ends_[shorter] ? 1U : 0U;
    if (length > 16) return {};
    return {symbols_[(window >> (16 - length)) + index_less_code_[length]],
            static_cast<std::uint8_t>(length)};
  }

 private:
  std::array<std::uint32_t, 17> ends_{};
  std::array<std::uint32_t, 17> index_less_code_{};
  std::array<std::uint8_t, 256> symbols_{};
};

/// Fills a table, indexed by the coming `Bits` bits, with entry_for(code). Longer codes count as none.
template <unsigned Bits, class Entry, class EntryFor>
void fill_lookup(std::span<Entry> entries, const HuffmanTable& table, EntryFor entry_for) {
  std::size_t filled = 0;
  for_each_code(table, [&](std::uint8_t symbol, std::uint32_t, unsigned length) {
    if (length > Bits) return;
    const std::size_t count = std::size_t{1} << (Bits - length);
    std::ranges::fill(entries.subspan(filled, count),
                      entry_for(DecodedSymbol{symbol, static_cast<std::uint8_t>(length)}));
    filled += count;
  });
  std::ranges::fill(entries.subspan(filled), entry_for(DecodedSymbol{}));
}

}  // namespace jfif::entropy
