#include "syntax/tables.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "syntax/annex_k.hpp"

namespace jfif::syntax {
namespace {

std::string name_of(bool is_ac, std::uint8_t slot) {
  return text(is_ac ? "AC" : "DC", " Huffman table ", slot);
}

/// How much of the code space is left, in 16-bit codes.
int unused_codes(const HuffmanTable& table) {
  int unused = 1;
  for (const int count : table.counts) unused = 2 * unused - count;
  return unused;
}

}  // namespace

void Tables::define(const QuantizationTable& table, std::uint64_t offset) {
  if (table.slot >= slots) {
    throw Fault(rules::quantization_table, offset, text("there is no quantization table slot ", table.slot));
  }
  if (std::ranges::count(table.steps, 0) != 0) {
    report_.add(rules::quantization_table, offset,
                text("quantization table ", table.slot, " has a step of zero"));
  }
  quantization_[table.slot] = {to_zigzag(table.steps), table.precision};
}

void Tables::define(HuffmanTable table, std::uint64_t offset) {
  if (table.slot >= slots) {
    throw Fault(rules::huffman_table, offset, text("there is no Huffman table slot ", table.slot));
  }
  if (const int unused = unused_codes(table); unused <= 0) {
    const char* fault = unused == 0 ? " has a code of all 1-bits" : " has more codes than its lengths allow";
    report_.add(rules::huffman_table, offset, name_of(table.is_ac, table.slot) + fault);
  }
  std::optional<HuffmanTable>& slot = huffman_[table.is_ac ? 1 : 0][table.slot];
  slot = std::move(table);
}

const Tables::Steps& Tables::quantization(std::uint8_t slot, std::uint64_t offset) const {
  if (slot < slots) {
    if (const auto& table = quantization_[slot]) return *table;
  }
  throw Fault(rules::undefined_table, offset, text("quantization table ", slot, " is used but not defined"));
}

const HuffmanTable& Tables::huffman(bool is_ac, std::uint8_t slot, std::uint64_t offset) {
  const auto undefined = [&] { return name_of(is_ac, slot) + " is used but not defined"; };
  if (slot >= slots) throw Fault(rules::undefined_table, offset, undefined());
  std::optional<HuffmanTable>& table = huffman_[is_ac ? 1 : 0][slot];
  if (!table) {
    if (slot > 1) throw Fault(rules::undefined_table, offset, undefined());
    if (!reported_fallback_) {
      report_.add(rules::undefined_table, offset, undefined() + ", so annex K's tables stand in");
    }
    reported_fallback_ = true;
    table = annex_k_codes(is_ac, slot == 1);
  }
  if (unused_codes(*table) < 0) {
    throw Fault(rules::huffman_table, offset, name_of(is_ac, slot) + " is not a valid code");
  }
  return *table;
}

}  // namespace jfif::syntax
