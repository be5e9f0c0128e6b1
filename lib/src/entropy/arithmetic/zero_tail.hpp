#pragma once

#include <cstdint>

#include "base/compiler.hpp"

namespace jfif::entropy {

/// Judges the zeros that stand in after an arithmetic code's last byte. An encoder leaves out any number of
/// them, so they may be true, or the data may have been cut off.
///
/// Each true zero is one chance in two, unless something explains it. The decoder may be going round a short
/// cycle, as on a gradient or a pattern. Or the code is just the interval's lower end, which gives a flat
/// area, but no signs.
class ZeroTail {
 public:
  /// The decoder has taken so many zeros for a decision, and has these registers now.
  JFIF_NEVER_INLINE void take(int zeros, bool is_sign, std::uint64_t code, std::uint64_t interval) {
    if (is_false()) return;
    if (code == code_ && interval == interval_) {
      unexplained_ = 0;
    } else if (code != 0 || is_sign) {
      if (unexplained_ % longest_cycle + zeros >= longest_cycle) {
        code_ = code;
        interval_ = interval;
      }
      unexplained_ += zeros;
    }
  }

  [[nodiscard]] bool is_false() const { return unexplained_ >= 3 * longest_cycle; }

 private:
  static constexpr int longest_cycle = 24;  // In bits.

  int unexplained_ = 0;
  std::uint64_t code_ = 0;  // What a cycle would come back to.
  std::uint64_t interval_ = 0;
};

}  // namespace jfif::entropy
