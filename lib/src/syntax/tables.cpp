#include "syntax/tables.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "model/markers.hpp"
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

void Tables::define(const Segment& segment) {
  for (Bytes rest = segment.payload; !rest.empty();) {
    const TableBytes table = TableBytes::take(segment.marker, rest);
    segment.marker == marker::dqt ? define_steps(table, segment.offset) : define_codes(table, segment.offset);
  }
}

void Tables::define_steps(const TableBytes& table, std::uint64_t offset) {
  if (table.slot >= slots) {
    throw Fault(rules::quantization_table, offset, text("there is no quantization table slot ", table.slot));
  }
  const Steps steps{table.steps(), table.precision()};
  if (std::ranges::min(steps.zigzag) == 0) {
    report_.add(rules::quantization_table, offset,
                text("quantization table ", table.slot, " has a step of zero"));
  }
  quantization_[table.slot] = steps;
}

void Tables::define_codes(const TableBytes& table, std::uint64_t offset) {
  if (table.slot >= slots) {
    throw Fault(rules::huffman_table, offset, text("there is no Huffman table slot ", table.slot));
  }
  std::optional<Codes>& slot = huffman_[table.kind][table.slot];
  Codes& codes = slot ? *slot : slot.emplace(Codes{});
  table.copy_to(codes.table);
  const int unused = unused_codes(codes.table);
  codes.is_valid = unused >= 0;
  if (unused <= 0) {
    const char* fault = unused == 0 ? " has a code of all 1-bits" : " has more codes than its lengths allow";
    report_.add(rules::huffman_table, offset, name_of(codes.table.is_ac, table.slot) + fault);
  }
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
  std::optional<Codes>& codes = huffman_[is_ac ? 1 : 0][slot];
  if (!codes) {
    if (slot > 1) throw Fault(rules::undefined_table, offset, undefined());
    if (!has_fallen_back_) {
      report_.add(rules::undefined_table, offset, undefined() + ", so annex K's tables stand in");
    }
    has_fallen_back_ = true;
    codes = Codes{annex_k_codes(is_ac, slot == 1)};
  }
  if (!codes->is_valid) {
    throw Fault(rules::huffman_table, offset, name_of(is_ac, slot) + " is not a valid code");
  }
  return codes->table;
}

}  // namespace jfif::syntax
