// The encoder's view of a scan: a flat list of symbols, and the tables that turn them into bits.
#pragma once

#include "entropy/huffman_code.hpp"
#include "model/frame.hpp"

namespace jfif::entropy {

/// A DC difference, a non-zero AC coefficient with the zeros before it, or the end of a block. Its kind is:
///
///        10    9       4 3      0
///     | table |   run   |  size  |
struct Symbol {
  /// A run is not split at 16 here, so that a coefficient is always one symbol. No AC run is this long:
  static constexpr unsigned dc_run = 63;
  static constexpr std::size_t kinds = 2 << 10;

  static constexpr std::uint16_t kind_of(unsigned table, unsigned run, unsigned size) {
    return static_cast<std::uint16_t>(table << 10 | run << 4 | size);
  }
  bool operator==(const Symbol&) const = default;

  std::uint16_t kind;
  std::uint16_t extra_bits;  // `size` of them (T.81 F.1.2.1.1).
};

/// Luma and black share one pair of Huffman tables, and the chroma components the second.
constexpr unsigned table_for(std::size_t component) {
  return component == 1 || component == 2 ? 1 : 0;
}

inline unsigned table_pairs_in(const Frame& frame) {
  return frame.components.size() == 1 ? 1 : 2;
}

struct TablePair {
  HuffmanTable dc;
  HuffmanTable ac;
};

/// The DC of each component's previous block.
using Predictors = std::array<std::int16_t, max_components>;

/// For each kind of symbol, its code followed by room for its extra bits.
class CodeBook {
 public:
  struct Code {
    std::uint32_t bits;
    std::uint32_t length;
  };
  /// The length given for a run of 16 or more, which takes several codes.
  static constexpr std::uint32_t long_run = 64;

  explicit CodeBook(std::span<const TablePair> tables);

  const Code& operator[](std::size_t kind) const { return codes_[kind]; }

  /// Calls put(bits, length) for each code of a symbol.
  template <class Put>
  JFIF_ALWAYS_INLINE void spell(Symbol symbol, Put put) const {
    std::size_t kind = symbol.kind;
    for (; codes_[kind].length == long_run; kind -= Symbol::kind_of(0, 16, 0)) {
      const Code& zeros = codes_[Symbol::kind_of(symbol.kind >> 10U, 15, 0)];
      put(zeros.bits, zeros.length);
    }
    put(codes_[kind].bits | symbol.extra_bits, codes_[kind].length);
  }

 private:
  std::array<Code, Symbol::kinds> codes_{};
};

/// How often each kind of symbol occurs.
class Histogram {
 public:
  void add(std::span<const Symbol> symbols) {
    for (const Symbol symbol : symbols) ++counts_[symbol.kind];
  }
  void add(const Histogram& other);

  [[nodiscard]] SymbolCounts dc_counts(unsigned table) const;
  [[nodiscard]] SymbolCounts ac_counts(unsigned table) const;

  /// One pair for a gray frame, else two.
  [[nodiscard]] std::vector<TablePair> optimal_tables(const Frame& frame) const;

 private:
  std::vector<std::uint64_t> counts_ = std::vector<std::uint64_t>(Symbol::kinds);
};

/// The end of a string of bits that is being written, most significant bit first.
struct BitWriter {
  /// Appends 1 to 56 bits. It writes 8 bytes at `next`.
  JFIF_ALWAYS_INLINE void put(std::uint64_t bits, unsigned length) {
    assert(length >= 1 && length <= 56 && pending_count < 8);
    pending = pending << length | bits;
    pending_count += length;
    store_big_endian(next, pending << (64 - pending_count));
    next += pending_count / 8;
    pending_count %= 8;
  }

  std::uint8_t* next = nullptr;  // The first byte that is not full.
  std::uint64_t pending = 0;     // Its low bits are those of that byte.
  unsigned pending_count = 0;
};

}  // namespace jfif::entropy
