#include "syntax/table_bytes.hpp"

#include <numeric>

#include "base/text.hpp"
#include "model/markers.hpp"

namespace jfif::syntax {
namespace {

constexpr std::size_t code_lengths = 16;

/// What the table at the front claims to take, after its first byte.
std::size_t content_size(std::uint8_t code, Bytes payload) {
  if (code == marker::dqt) return payload[0] >> 4 == 0 ? 64 : 128;
  if (payload.size() <= code_lengths) return code_lengths;
  const std::span counts = payload.subspan<1, code_lengths>();
  return code_lengths + std::accumulate(counts.begin(), counts.end(), 0U);
}

}  // namespace

std::optional<Malformed> check_tables(std::uint8_t code, Bytes payload) {
  const bool is_huffman = code == marker::dht;
  while (!payload.empty()) {
    if (const int kind = payload[0] >> 4; kind > 1) {
      return Malformed{text(is_huffman ? "a table has class " : "a table has precision code ", kind)};
    }
    const std::size_t size = content_size(code, payload);
    if (size > code_lengths + 256) return Malformed{text("a table has ", size - code_lengths, " codes")};
    if (payload.size() <= size) return wrong_length();
    payload = payload.subspan(1 + size);
  }
  return std::nullopt;
}

TableBytes TableBytes::take(std::uint8_t code, Bytes& payload) {
  const TableBytes table{static_cast<std::uint8_t>(payload[0] >> 4),
                         static_cast<std::uint8_t>(payload[0] & 15),
                         payload.subspan(1, content_size(code, payload))};
  payload = payload.subspan(1 + table.content.size());
  return table;
}

ZigzagSteps TableBytes::steps() const {
  ZigzagSteps steps{};
  if (precision() == 8) {
    std::ranges::copy(content.first<64>(), steps.begin());
  } else {
    for (std::size_t k = 0; k < steps.size(); ++k) steps[k] = read_u16(content, 2 * k);
  }
  return steps;
}

void TableBytes::copy_to(HuffmanTable& table) const {
  table.is_ac = kind == 1;
  table.slot = slot;
  std::ranges::copy(content.first<code_lengths>(), table.counts.begin());
  table.symbols.assign(content.begin() + code_lengths, content.end());
}

}  // namespace jfif::syntax
