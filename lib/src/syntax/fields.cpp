#include "syntax/fields.hpp"

#include "metadata/signatures.hpp"
#include "model/markers.hpp"
#include "syntax/table_bytes.hpp"

namespace jfif::syntax {
namespace {

using Fields = Segment::Fields;

std::uint8_t high_half(std::uint8_t byte) {
  return byte >> 4;
}

std::uint8_t low_half(std::uint8_t byte) {
  return byte & 15;
}

Fields parse_frame(Bytes payload) {
  if (payload.size() < 6 || payload.size() != 6U + 3U * payload[5]) return wrong_length();
  FrameHeader frame{.precision = payload[0], .height = read_u16(payload, 1), .width = read_u16(payload, 3)};
  frame.components.reserve(payload[5]);
  for (Bytes rest = payload.subspan(6); !rest.empty(); rest = rest.subspan(3)) {
    frame.components.push_back({rest[0], high_half(rest[1]), low_half(rest[1]), rest[2]});
  }
  return frame;
}

Fields parse_scan(Bytes payload) {
  if (payload.empty() || payload.size() != 4U + 2U * payload[0]) return wrong_length();
  const Bytes tail = payload.last(3);
  ScanHeader scan{{}, tail[0], tail[1], high_half(tail[2]), low_half(tail[2])};
  scan.components.reserve(payload[0]);
  for (Bytes rest = payload.subspan(1); rest.size() > 3; rest = rest.subspan(2)) {
    scan.components.push_back({rest[0], high_half(rest[1]), low_half(rest[1])});
  }
  return scan;
}

Fields parse_tables(std::uint8_t code, Bytes payload, TableFields wanted) {
  if (std::optional<Malformed> malformed = check_tables(code, payload)) return std::move(*malformed);
  if (wanted == TableFields::left_in_payload) return {};
  if (code == marker::dht) {
    std::vector<HuffmanTable> tables;
    while (!payload.empty()) TableBytes::take(code, payload).copy_to(tables.emplace_back());
    return tables;
  }
  std::vector<QuantizationTable> tables;
  while (!payload.empty()) {
    const TableBytes table = TableBytes::take(code, payload);
    tables.push_back({.slot = table.slot, .precision = table.precision()});
    tables.back().steps = from_zigzag(table.steps());
  }
  return tables;
}

template <class Number>
Fields parse_number(Bytes payload) {
  if (payload.size() != 2) return wrong_length();
  return Number{read_u16(payload, 0)};
}

Fields parse_jfif(Bytes payload) {
  if (payload.size() < 14) return Malformed{"it is too short for a JFIF header"};
  const Density density{static_cast<DensityUnit>(payload[7]), read_u16(payload, 8), read_u16(payload, 10)};
  return JfifHeader{payload[5], payload[6], density, payload[12], payload[13]};
}

Fields parse_adobe(Bytes payload) {
  if (payload.size() < 12) return Malformed{"it is too short for an Adobe header"};
  return AdobeHeader{read_u16(payload, 5), read_u16(payload, 7), read_u16(payload, 9), payload[11]};
}

}  // namespace

Fields parse_fields(std::uint8_t code, Bytes payload, TableFields tables) {
  if (marker::starts_frame(code) || code == marker::dhp) return parse_frame(payload);
  if (code == marker::sos) return parse_scan(payload);
  if (code == marker::dqt || code == marker::dht) return parse_tables(code, payload, tables);
  if (code == marker::dri) return parse_number<RestartInterval>(payload);
  if (code == marker::dnl) return parse_number<NumberOfLines>(payload);
  if (code == marker::app0 && starts_with(payload, signature::jfif.text)) return parse_jfif(payload);
  if (code == marker::app14 && starts_with(payload, signature::adobe.text)) return parse_adobe(payload);
  return {};
}

}  // namespace jfif::syntax
