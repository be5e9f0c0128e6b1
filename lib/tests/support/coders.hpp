// Entropy coders for the files that tests draw. They follow T.81's figures, and are as slow as those.
#pragma once

#include "support/files.hpp"

namespace jfif::test {

/// How a drawing's scans are coded. Every component uses the tables of slot 0.
struct DrawnCoding {
  bool is_arithmetic = false;
  /// In MCUs, but in rows of them for a lossless file.
  std::uint32_t restart_interval = 0;
  /// Arithmetic coding's L, U and Kx (T.81 F.1.4.4).
  std::uint8_t lower = 0;
  std::uint8_t upper = 1;
  std::uint8_t last_low_place = 5;

  /// The DHT or DAC segments.
  [[nodiscard]] File tables(std::uint8_t largest_dc_size) const;
};

/// The coefficients `first` to `last`, and of them the bits from `low` up to `high`, or all if that is 0.
struct DrawnPass {
  unsigned first = 0;
  unsigned last = 63;
  unsigned high = 0;
  unsigned low = 0;
};

/// Codes one restart interval.
class IntervalCoder {
 public:
  static std::unique_ptr<IntervalCoder> of(const DrawnCoding& coding, DrawnPass pass = {});
  IntervalCoder() = default;
  IntervalCoder(const IntervalCoder&) = delete;
  IntervalCoder& operator=(const IntervalCoder&) = delete;
  virtual ~IntervalCoder() = default;

  /// `previous` is the component's last difference.
  virtual void put_dc(int difference, int previous) = 0;
  virtual void put_dc_bit(bool bit) = 0;
  /// The pass's AC coefficients, without the bits below `low`.
  virtual void put_band(std::span<const int> values) = 0;
  /// With the differences to its left and above it.
  virtual void put_lossless(int difference, int left, int above) = 0;
  virtual File finish() = 0;
};

}  // namespace jfif::test
