#pragma once

#include <jfif/segments.hpp>

#include "model/block.hpp"
#include "model/report.hpp"

namespace jfif::syntax {

/// The tables in force. Each slot holds the last definition for it (T.81 B.2.4).
class Tables {
 public:
  struct Steps {
    ZigzagSteps zigzag;
    std::uint8_t precision;
  };

  explicit Tables(Report& report) : report_(report) {}

  void define(const QuantizationTable& table, std::uint64_t offset);
  void define(HuffmanTable table, std::uint64_t offset);

  /// The table that the scan at `offset` uses. Throws if there is none.
  [[nodiscard]] const Steps& quantization(std::uint8_t slot, std::uint64_t offset) const;
  /// Likewise, but slots 0 and 1 fall back on annex K, which motion JPEG frames take for granted.
  [[nodiscard]] const HuffmanTable& huffman(bool is_ac, std::uint8_t slot, std::uint64_t offset);

  /// Whether a Huffman table is in a slot that baseline files lack.
  [[nodiscard]] bool exceeds_baseline() const {
    return huffman_[0][2] || huffman_[0][3] || huffman_[1][2] || huffman_[1][3];
  }

  static constexpr std::size_t slots = 4;

 private:
  Report& report_;
  std::array<std::optional<Steps>, slots> quantization_;
  std::array<std::array<std::optional<HuffmanTable>, slots>, 2> huffman_;
  bool reported_fallback_ = false;
};

}  // namespace jfif::syntax
