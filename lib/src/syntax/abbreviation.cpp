// Takes a file's tables out of it (T.81 B.4 and B.5).
#include <map>

#include "metadata/signatures.hpp"
#include "model/markers.hpp"
#include "model/report.hpp"
#include "syntax/tables.hpp"

namespace jfif {
namespace syntax {
namespace {

/// Tables by their marker and their place. Each has its first byte.
using TablesBySlot = std::map<std::pair<std::uint8_t, std::uint8_t>, Bytes>;

bool defines_tables(const Segment& segment) {
  return segment.marker == marker::dqt || segment.marker == marker::dht;
}

/// Those that are in force at the first scan.
TablesBySlot tables_of(Bytes stream) {
  TablesBySlot tables;
  SegmentReader segments(stream);
  for (std::optional<Segment> segment; (segment = segments.next()) && segment->marker != marker::sos;) {
    if (!defines_tables(*segment)) continue;
    if (const auto* malformed = std::get_if<Malformed>(&segment->fields)) {
      throw Fault(rules::malformed_segment, segment->offset,
                  "a table's segment is broken: " + malformed->reason);
    }
    for (Bytes rest = segment->payload; !rest.empty();) {
      const Bytes before = rest;
      const TableBytes table = TableBytes::take(segment->marker, rest);
      tables[{segment->marker, segment->marker == marker::dqt ? table.slot : before[0]}] =
          before.first(before.size() - rest.size());
    }
  }
  return tables;
}

void append_tables(std::vector<std::uint8_t>& out, const TablesBySlot& tables) {
  for (const std::uint8_t code : {marker::dqt, marker::dht}) {
    for (const auto& [slot, table] : tables) {
      if (slot.first != code) continue;
      append(out, std::array<std::uint8_t, 2>{0xFF, code});
      append_u16(out, 2 + table.size());
      append(out, table);
    }
  }
}

}  // namespace
}  // namespace syntax

Abbreviated abbreviate(Bytes file, Bytes shared) {
  syntax::TablesBySlot own = syntax::tables_of(file);
  Abbreviated result{{shared.begin(), shared.end()}, {0xFF, marker::soi}};
  if (shared.empty()) {
    result.tables = result.picture;
    syntax::append_tables(result.tables, own);
    append(result.tables, std::array<std::uint8_t, 2>{0xFF, marker::eoi});
  }
  for (const auto& [slot, table] : syntax::tables_of(result.tables)) {
    if (own.contains(slot) && std::ranges::equal(own[slot], table)) own.erase(slot);
  }

  SegmentReader segments(file);
  while (const std::optional<Segment> segment = segments.next()) {
    if (segment->marker == marker::app2 && starts_with(segment->payload, signature::multi_picture.text)) {
      throw Error(ErrorCode::not_lossless,
                  "its MPF index would no longer find the attachments; strip it first", segment->offset,
                  "pinned-attachment");
    }
    if (segment->marker == marker::sos) {
      syntax::append_tables(result.picture, own);
      append(result.picture, slice(file, segment->offset));
      return result;
    }
    if (segment->marker != marker::soi && segment->marker != marker::eoi &&
        !syntax::defines_tables(*segment)) {
      append(result.picture, slice(file, segment->offset, segment->size));
    }
  }
  throw Fault(rules::missing_scan, file.size(), "the file holds no picture");
}

}  // namespace jfif
