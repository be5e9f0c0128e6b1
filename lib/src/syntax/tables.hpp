#pragma once

#include <jfif/segments.hpp>

#include "model/report.hpp"
#include "model/scan.hpp"
#include "syntax/table_bytes.hpp"

namespace jfif::syntax {

/// How much of the code space is left, in 16-bit codes.
int unused_codes(const HuffmanTable& table);

/// The tables in force. Each slot holds the last definition for it (T.81 B.2.4).
class Tables {
 public:
  struct Steps {
    ZigzagSteps zigzag;
    std::uint8_t precision;
  };

  explicit Tables(Report& report) : report_(report) {}

  /// Takes the tables of a sound DQT, DHT or DAC segment.
  void define(const Segment& segment);
  /// Takes those of another stream, as far as its first scan (T.81 B.5). Throws if it is broken.
  void load(Bytes stream);
  /// What SOI does (T.81 F.1.4.4.1.4).
  void reset_conditioning() { conditioning_ = {}; }

  /// The table that the scan at `offset` uses. Throws if there is none.
  [[nodiscard]] const Steps& quantization(std::uint8_t slot, std::uint64_t offset) const;
  /// Likewise, but slots 0 and 1 fall back on annex K, which motion JPEG frames take for granted.
  [[nodiscard]] const HuffmanTable& huffman(bool is_ac, std::uint8_t slot, std::uint64_t offset);

  [[nodiscard]] Conditioning conditioning(std::uint8_t dc_slot, std::uint8_t ac_slot,
                                          std::uint64_t offset) const;

  /// Whether a Huffman table is in a slot that baseline files lack.
  [[nodiscard]] bool exceeds_baseline() const {
    return huffman_[0][2] || huffman_[0][3] || huffman_[1][2] || huffman_[1][3];
  }

  [[nodiscard]] bool has_fallen_back() const { return has_fallen_back_; }

  static constexpr std::size_t slots = Scan::slots;

 private:
  struct Codes {
    HuffmanTable table;
    bool is_valid = true;
  };

  void define_steps(const TableBytes& table, std::uint64_t offset);
  void define_codes(const TableBytes& table, std::uint64_t offset);
  void define_conditioning(const Segment& segment);

  Report& report_;
  std::array<std::optional<Steps>, slots> quantization_;
  std::array<std::array<std::optional<Codes>, slots>, 2> huffman_;
  std::array<Conditioning, slots> conditioning_{};
  bool has_fallen_back_ = false;
};

}  // namespace jfif::syntax
