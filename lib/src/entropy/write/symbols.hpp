// The encoder's view of a scan: a flat list of symbols, and the tables that turn them into bits.
#pragma once

#include "entropy/huffman_code.hpp"
#include "model/frame.hpp"

namespace jfif::entropy {

/// A symbol is a DC difference, a non-zero AC coefficient with the zeros before it, or the end of a block.
/// Its kind is:
///
///      10        5    4    3      0
///     | distance  | table |  size  |
///
/// The distance is the run of zeros plus one, or zero for DC. A run is not split at 16 here, so that a
/// coefficient is always one symbol.
struct SymbolKind {
  static constexpr unsigned table_shift = 4;
  static constexpr unsigned distance_shift = 5;
  static constexpr std::size_t count = 64 << distance_shift;

  static constexpr std::uint16_t of(unsigned table, unsigned distance, unsigned size) {
    return static_cast<std::uint16_t>(distance << distance_shift | table << table_shift | size);
  }
};

/// For each symbol, its kind and its `size` extra bits (T.81 F.1.2.1.1).
struct Symbols {
  [[nodiscard]] std::size_t size() const { return kinds.size(); }
  [[nodiscard]] Symbols first(std::size_t count) const {
    return {kinds.first(count), extra_bits.first(count)};
  }

  std::span<std::uint16_t> kinds;
  std::span<std::uint16_t> extra_bits;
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
    std::uint32_t length;
    std::uint32_t bits;
  };
  /// The length given for a long run whose codes are not joined here, and for no short form.
  static constexpr std::uint32_t too_long = 64;

  /// For the kinds with runs of under 15 zeros. A long code starts with 1-bits, so its distance below the
  /// next power of two is a small number. A kind has a short form if that, with room for the extra bits, fits
  /// 16 bits.
  ///
  ///      15                          8 7                      0
  ///     | length, with the extra bits | 2^code length - code  |
  using ShortForms = std::array<std::uint16_t, SymbolKind::of(0, 16, 0)>;

  explicit CodeBook(std::span<const TablePair> tables);

  const Code& operator[](std::size_t kind) const { return codes_[kind]; }
  [[nodiscard]] const ShortForms& short_forms() const { return short_forms_; }

  /// Calls put(bits, length) for each code of a symbol.
  template <class Put>
  JFIF_ALWAYS_INLINE void spell(unsigned kind, unsigned extra_bits, Put put) const {
    for (; codes_[kind].length == too_long; kind -= SymbolKind::of(0, 16, 0)) {
      const Code& zeros = codes_[SymbolKind::of(kind >> SymbolKind::table_shift & 1, 16, 0)];
      put(zeros.bits, zeros.length);
    }
    put(codes_[kind].bits | extra_bits, codes_[kind].length);
  }

 private:
  void add(std::size_t kind, std::uint32_t code, unsigned length);

  std::array<Code, SymbolKind::count> codes_{};
  alignas(64) ShortForms short_forms_;
};

/// How often each kind of symbol occurs.
class Histogram {
 public:
  void add(std::span<const std::uint16_t> kinds) {
    for (const std::uint16_t kind : kinds) ++counts_[kind];
  }
  void add(const Histogram& other);

  [[nodiscard]] SymbolCounts dc_counts(unsigned table) const;
  [[nodiscard]] SymbolCounts ac_counts(unsigned table) const;

  /// One pair for a gray frame, else two.
  [[nodiscard]] std::vector<TablePair> optimal_tables(const Frame& frame) const;

 private:
  std::vector<std::uint64_t> counts_ = std::vector<std::uint64_t>(SymbolKind::count);
};

/// The end of a string of bits that is being written, most significant bit first.
struct BitWriter {
  static constexpr unsigned longest_write = 56;

  /// Appends up to `longest_write` bits. It writes 8 bytes at `next`.
  JFIF_ALWAYS_INLINE void put(std::uint64_t bits, unsigned length) {
    assert(length <= longest_write && pending_count < 8);
    pending = pending << length | bits;
    pending_count += length;
    flush();
    next += pending_count / 8;
    pending_count %= 8;
  }

  /// Writes the pending bits at `next`. If there are none, that byte is left with anything.
  JFIF_ALWAYS_INLINE void flush() const { store_big_endian(next, pending << (0 - pending_count) % 64); }

  std::uint8_t* next = nullptr;  // The first byte that is not full.
  std::uint64_t pending = 0;     // Its low bits are those of that byte.
  unsigned pending_count = 0;
};

}  // namespace jfif::entropy
