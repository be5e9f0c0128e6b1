#pragma once

#include "entropy/read/scan_cursor.hpp"

namespace jfif::entropy {

/// The serial reader: turns blocks of a sequential scan into tokens, one after another (T.81 F.2.2).
///
/// It works on copies of the list's ends, which can live in registers, and puts them back when it goes.
class BlockReader {
 public:
  BlockReader(ScanCursor& cursor, TokenList& list)
      : cursor_(cursor),
        list_(list),
        token_(list.tokens.data() + list.token_count),
        head_count_(list.head_count) {}
  BlockReader(const BlockReader&) = delete;
  BlockReader& operator=(const BlockReader&) = delete;
  ~BlockReader() {
    list_.token_count = static_cast<std::size_t>(token_ - list_.tokens.data());
    list_.head_count = head_count_;
  }

  /// Returns whether the block's codes were valid.
  JFIF_ALWAYS_INLINE bool read(BitReader& bits, const BlockTables& tables) {
    const std::size_t first_offset = head_count_ % Token::period * 64;
    Head& head = list_.heads[head_count_++];
    head.first_token = static_cast<std::uint16_t>(token_ - list_.tokens.data());
    if (take_symbol<true>(bits, tables, head.dc) == 0) return false;

    const std::size_t last_offset = first_offset + 63;
    for (std::size_t offset = first_offset;;) {
      if (tables.pairs != nullptr && take_pairs(bits, *tables.pairs, offset, last_offset)) return true;
      const std::size_t advance = take_symbol<false>(bits, tables, token_->value);
      if (advance == 0) return false;
      offset += advance;
      if (offset > last_offset) {
        if (advance == Transition::to_block_end || is_harmless_overrun(*token_, cursor_, bits.position()))
          return true;
        if (!cursor_.is_forgiving()) return false;
        offset = last_offset;
      }
      token_++->offset = static_cast<std::uint16_t>(offset);
      if (offset == last_offset) return true;
    }
  }

 private:
  // A symbol is looked up before the refill, which it then need not wait for. Enough bits are always left for
  // that.
  template <unsigned Count>
  static std::size_t coming(const BitReader& bits) {
    return static_cast<std::size_t>(bits.peek() >> (64 - Count));
  }

  /// Returns its advance, which is zero if the bits are no code.
  template <bool IsDc>
  JFIF_ALWAYS_INLINE std::size_t take_symbol(BitReader& bits, const BlockTables& tables,
                                             std::int16_t& value) {
    const std::uint16_t entry =
        tables.lookups[(IsDc ? CodeTables::table_size : 0) + coming<CodeTables::lookup_bits>(bits)];
    bits.refill();
    const auto take = [&](Transition transition) {
      value = transition.value(bits.peek());
      bits.skip(transition.length);
      return transition.advance;
    };
    if (entry == 0) [[unlikely]] {
      return take(
          decode_rare(tables.decoders[IsDc ? 1 : 0].decode(bits.peek()), IsDc, cursor_, bits.position()));
    }
    const std::size_t advance = take(Transition::unpacked(entry));
    return IsDc ? 1 : advance;
  }

  /// Takes what the table has, short of the last place. Returns whether that ended the block.
  JFIF_ALWAYS_INLINE bool take_pairs(BitReader& bits, const PairTable& pairs, std::size_t& offset,
                                     std::size_t last_offset) {
    bool ends_block = false;
    const auto take = [&](bool refills) {
      const std::size_t index = coming<PairTable::bits>(bits);
      const std::size_t next = offset + pairs.advances[index];
      if (next >= last_offset) return false;
      if (refills) bits.refill();
      bits.skip(pairs.lengths[index]);
      pairs.write(index, std::exchange(offset, next), token_);
      token_ += pairs.token_counts[index];
      ends_block = pairs.ends_block[index];
      return !ends_block;
    };
    static_assert(5 * PairTable::bits <= 56, "a refill must last for four entries and the lookup after them");
    while (take(true) && take(false) && take(false) && take(false)) {
    }
    return ends_block;
  }

  static Transition decode_rare(DecodedSymbol code, bool is_dc, ScanCursor& cursor, std::size_t position) {
    const Transition transition = Transition::for_code(code, is_dc);
    if (transition.is_missing() && cursor.is_forgiving()) {
      cursor.note_bad_code(position + 1);
      return {ScanCursor::bad_code_length, 0, is_dc ? 1 : Transition::to_block_end};
    }
    if (!transition.is_in_range(is_dc, cursor.largest_size())) {
      cursor.note_once(rules::coefficient_range, words::large_coefficient, position);
    } else if (!transition.is_missing() && is_progressive_only(code)) {
      cursor.note_once(rules::undefined_symbol,
                       "an AC symbol has a run and no size, and is taken to end its block", position);
    }
    return transition;
  }

  /// Zeros past a block's end do no harm, but a coefficient there means that the data is not what was
  /// written.
  static bool is_harmless_overrun(Token token, ScanCursor& cursor, std::size_t position) {
    if (token.value == 0)
      cursor.note_once(rules::long_zero_run, "a run of zeros passes the end of its block", position);
    return token.value == 0;
  }

  ScanCursor& cursor_;
  TokenList& list_;
  Token* token_;
  std::size_t head_count_;
};

}  // namespace jfif::entropy
