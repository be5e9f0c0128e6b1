#pragma once

#include "entropy/read/scan_cursor.hpp"

namespace jfif::entropy {

/// Takes the differences of a lossless scan, a row of MCUs at a time, and adds the predictions (T.81
/// H.1.2.1). Restart intervals are whole rows.
class LosslessRows {
 public:
  /// One of an MCU's samples.
  struct Unit {
    /// Where its difference goes, in the row's nth MCU.
    [[nodiscard]] std::uint16_t& in_mcu(std::size_t column) const {
      return first[column * sampling.horizontal];
    }

    std::uint16_t* first = nullptr;
    Sampling sampling{};  // 1x1 if its component is scanned alone.
    std::uint32_t x = 0;  // Within the MCU.
    std::uint32_t y = 0;
    std::size_t member = 0;
  };

  /// `planes` has one for each of the frame's components.
  LosslessRows(const ScanContext& context, const Scan& scan, std::span<Image16> planes);

  [[nodiscard]] std::span<const Unit> units() const { return units_; }

  /// The next MCUs begin an interval.
  void begin_interval() { is_first_row_ = true; }
  /// The differences of these MCUs are in place. They lie in one row, and follow on from the last.
  void take(McuRange mcus);
  void lose(McuRange mcus);
  /// Tells the context of an MCU's bits.
  void count_bits(std::size_t mcu, std::size_t bits) const;
  /// Reports the rows whose samples had more bits than the frame allows.
  void finish() const;

 private:
  struct Lines {
    Image16* plane = nullptr;
    Sampling sampling{};
    std::size_t width = 0;  // With the samples that only fill out an MCU.
    /// The samples of the line above the MCU row, and then its own lines, whose differences become samples.
    std::vector<std::uint16_t> values{};

    [[nodiscard]] std::uint16_t* line(std::size_t index) { return &values[index * width]; }
  };

  /// Returns all the bits that the samples have.
  unsigned take_lines(Lines& lines, std::uint32_t row, Extent columns) const;

  const ScanContext& context_;
  const Scan& scan_;
  std::uint64_t offset_;
  std::vector<Lines> members_;
  InlineVector<Unit, max_blocks_in_mcu> units_;
  bool is_first_row_ = true;
  RowRange too_large_{UINT32_MAX, 0};  // In MCU rows.
  bool is_damaged_ = false;
};

}  // namespace jfif::entropy
