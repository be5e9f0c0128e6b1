// The tables of a DQT or DHT segment, where they lie. For an icon, copying them takes longer than the pixels.
#pragma once

#include <jfif/segments.hpp>
#include <optional>

#include "base/bytes.hpp"
#include "model/block.hpp"

namespace jfif::syntax {

inline Malformed wrong_length() {
  return {"its length does not match its content"};
}

/// Why the payload is not a sequence of whole tables, if it is not. `code` is DQT or DHT.
std::optional<Malformed> check_tables(std::uint8_t code, Bytes payload);

struct TableBytes {
  /// Takes the first table off the front of a payload that has passed check_tables().
  static TableBytes take(std::uint8_t code, Bytes& payload);

  /// For DQT: 8 or 16 bits.
  [[nodiscard]] std::uint8_t precision() const { return kind == 0 ? 8 : 16; }
  [[nodiscard]] ZigzagSteps steps() const;
  /// For DHT. It uses the table's memory again.
  void copy_to(HuffmanTable& table) const;

  std::uint8_t kind;  // T.81's Pq or Tc.
  std::uint8_t slot;
  Bytes content;
};

}  // namespace jfif::syntax
