#pragma once

#include "entropy/scan_cursor.hpp"

namespace jfif::entropy {

/// The serial reader: turns blocks of a sequential scan into tokens, one after another (T.81 F.2.2).
///
/// It works on copies of the bit reader and of the list's ends, which can live in registers, and puts them
/// back when it goes.
class BlockReader {
 public:
  BlockReader(const ScanTables& tables, ScanCursor& cursor, BitReader& bits, TokenList& list)
      : tables_(tables),
        cursor_(cursor),
        shared_bits_(bits),
        list_(list),
        bits_(bits),
        token_(list.tokens.data() + list.token_count) {}
  BlockReader(const BlockReader&) = delete;
  BlockReader& operator=(const BlockReader&) = delete;
  ~BlockReader() {
    shared_bits_ = bits_;
    list_.token_count = static_cast<std::size_t>(token_ - list_.tokens.data());
  }

  [[nodiscard]] std::size_t position() const { return bits_.position(); }

  /// `block` counts within the MCU. Returns whether its codes were valid.
  bool read(std::size_t block) {
    const std::size_t first_offset = list_.head_count % Token::period * 64;
    const auto [dc, difference] = take_symbol(tables_.table_for(block, true));
    list_.heads[list_.head_count++] = {static_cast<std::uint16_t>(token_ - list_.tokens.data()), difference};
    if (dc.is_missing()) return false;

    const std::size_t table = tables_.table_for(block, false);
    const PairTable* pairs = tables_.codes.pairs(table);
    const std::size_t last_offset = first_offset + 63;
    for (std::size_t offset = first_offset;;) {
      if (pairs != nullptr && take_pairs(*pairs, offset, last_offset)) return true;
      const auto [transition, value] = take_symbol(table);
      if (transition.is_missing()) return false;
      offset += transition.advance;
      if (offset > last_offset)
        return transition.advance == Transition::to_block_end || is_harmless_overrun(cursor_, transition);
      *token_++ = {static_cast<std::uint16_t>(offset), value};
      if (offset == last_offset) return true;
    }
  }

 private:
  // A symbol is looked up before the refill, which it then need not wait for. Enough bits are always left for
  // that.
  template <unsigned Count>
  [[nodiscard]] std::size_t coming() const {
    return static_cast<std::size_t>(bits_.peek() >> (64 - Count));
  }

  std::pair<Transition, std::int16_t> take_symbol(std::size_t table) {
    const std::uint16_t entry = tables_.codes.lookup(table)[coming<CodeTables::lookup_bits>()];
    bits_.refill();
    Transition transition = Transition::unpacked(entry);
    if (entry == 0) [[unlikely]] {
      transition = decode_rare(tables_.codes.decoder(table).decode(bits_.peek()), table % 2 == 1, cursor_);
    }
    const std::int16_t value = transition.value(bits_.peek());
    bits_.skip(transition.length);
    return {transition, value};
  }

  /// Takes what the table has, short of the last place. Returns whether that ended the block.
  bool take_pairs(const PairTable& pairs, std::size_t& offset, std::size_t last_offset) {
    bool ends_block = false;
    const auto take = [&](bool refills) {
      const std::size_t index = coming<PairTable::bits>();
      const std::size_t next = offset + pairs.advances[index];
      if (next >= last_offset) return false;
      if (refills) bits_.refill();
      bits_.skip(pairs.lengths[index]);
      ends_block = pairs.ends_block[index];
      pairs.write(index, std::exchange(offset, next),
                  std::exchange(token_, token_ + pairs.token_counts[index]));
      return !ends_block;
    };
    static_assert(5 * PairTable::bits <= 56, "a refill must last for four entries and the lookup after them");
    while (take(true) && take(false) && take(false) && take(false)) {
    }
    return ends_block;
  }

  static Transition decode_rare(DecodedSymbol code, bool is_dc, ScanCursor& cursor) {
    const Transition transition = Transition::for_code(code, is_dc);
    if (!transition.is_in_range(is_dc)) {
      cursor.note_once(rules::coefficient_range, "a coefficient is too large for 8-bit samples");
    } else if (!transition.is_missing() && ends_bands(code)) {
      cursor.note_once(rules::undefined_symbol,
                       "an AC symbol has a run and no size, and is taken to end its block");
    }
    return transition;
  }

  /// Zeros past a block's end do no harm, but a coefficient there means that the data is not what was
  /// written.
  static bool is_harmless_overrun(ScanCursor& cursor, Transition transition) {
    if (transition.size == 0)
      cursor.note_once(rules::long_zero_run, "a run of zeros passes the end of its block");
    return transition.size == 0;
  }

  const ScanTables& tables_;
  ScanCursor& cursor_;
  BitReader& shared_bits_;
  TokenList& list_;
  BitReader bits_;
  Token* token_;
};

}  // namespace jfif::entropy
