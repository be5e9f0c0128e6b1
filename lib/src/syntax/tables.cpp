#include "syntax/tables.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "model/markers.hpp"
#include "syntax/annex_k.hpp"
#include "syntax/segment_parser.hpp"

namespace jfif::syntax {
namespace {

std::string name_of(bool is_ac, std::uint8_t slot) {
  return text(is_ac ? "AC" : "DC", " Huffman table ", slot);
}

}  // namespace

int unused_codes(const HuffmanTable& table) {
  int unused = 1;
  for (const int count : table.counts) unused = 2 * unused - count;
  return unused;
}

void Tables::load(Bytes stream) try {
  Input input(stream);
  SegmentParser parser(input);
  for (std::optional<Segment> segment; (segment = parser.next()) && segment->marker != marker::sos;) {
    const bool has_tables = segment->marker == marker::dqt || segment->marker == marker::dht;
    if (const auto* malformed = std::get_if<Malformed>(&segment->fields);
        malformed != nullptr && !marker::holds_metadata(segment->marker)) {
      throw Fault(rules::malformed_segment, 0, text("a segment is broken: ", malformed->reason));
    }
    segment->offset = 0;  // Warnings have offsets in the picture's file.
    if (has_tables) define(*segment);
  }
} catch (const Fault& fault) {
  throw Error(ErrorCode::invalid_argument, text("the tables that were given cannot be read: ", fault.what()),
              0, "bad-tables");
}

void Tables::define(const Segment& segment) {
  if (segment.marker == marker::dac) return define_conditioning(segment);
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

// T.81 table B.6
void Tables::define_conditioning(const Segment& segment) {
  bool is_valid = segment.payload.size() % 2 == 0;
  for (Bytes rest = segment.payload; is_valid && !rest.empty(); rest = rest.subspan(2)) {
    const int kind = rest[0] >> 4;
    const std::size_t slot = rest[0] % 16U;
    const std::uint8_t value = rest[1];
    is_valid =
        kind <= 1 && slot < slots && (kind == 0 ? value % 16 <= value / 16 : value >= 1 && value <= 63);
    if (!is_valid) break;
    Conditioning& table = conditioning_[slot];
    table = kind == 0 ? Conditioning{static_cast<std::uint8_t>(value % 16),
                                     static_cast<std::uint8_t>(value / 16), table.last_low_place}
                      : Conditioning{table.lower, table.upper, value};
  }
  if (!is_valid)
    report_.add(rules::conditioning_table, segment.offset, "DAC has a bad length, class, slot or value");
}

const Tables::Steps& Tables::quantization(std::uint8_t slot, std::uint64_t offset) const {
  if (slot < slots) {
    if (const auto& table = quantization_[slot]) return *table;
  }
  const bool has_none =
      std::ranges::none_of(quantization_, [](const auto& table) { return table.has_value(); });
  throw Fault(rules::undefined_table, offset,
              text("quantization table ", slot, " is used but not defined",
                   has_none ? "; the file may be abbreviated, with its tables in another" : ""));
}

Conditioning Tables::conditioning(std::uint8_t dc_slot, std::uint8_t ac_slot, std::uint64_t offset) const {
  if (const std::uint8_t slot = std::max(dc_slot, ac_slot); slot >= slots) {
    throw Fault(rules::undefined_table, offset, text("there is no conditioning table slot ", slot));
  }
  return {conditioning_[dc_slot].lower, conditioning_[dc_slot].upper, conditioning_[ac_slot].last_low_place};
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
