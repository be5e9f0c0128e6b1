#pragma once

#include <cmath>
#include <cstdint>

namespace jfif::metric {

/// Of pairs of 8-bit samples.
struct SquaredError {
  void add(int a, int b) {
    sum += static_cast<std::uint32_t>((a - b) * (a - b));
    ++count;
  }
  void add(const SquaredError& more) {
    sum += more.sum;
    count += more.count;
  }

  /// In dB.
  [[nodiscard]] double psnr() const {
    return sum == 0 ? INFINITY
                    : 10 * std::log10(255.0 * 255.0 * static_cast<double>(count) / static_cast<double>(sum));
  }

  std::uint64_t sum = 0;
  std::uint64_t count = 0;
};

}  // namespace jfif::metric
