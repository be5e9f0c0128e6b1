#pragma once

#include <algorithm>
#include <chrono>

namespace jfif {

/// Says when to try again something that may keep failing. One failure is let pass. After each further one
/// in a row, the pause is twice as long.
class Backoff {
 public:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::microseconds shortest_pause{500};
  static constexpr std::chrono::microseconds longest_pause{32'000};

  [[nodiscard]] bool allows_try(Clock::time_point now) const { return now >= next_try_; }

  void note_success() { pause_ = {}; }
  void note_failure(Clock::time_point now) {
    next_try_ = now + pause_;
    pause_ = std::clamp(2 * pause_, shortest_pause, longest_pause);
  }

 private:
  Clock::time_point next_try_ = Clock::time_point::min();
  std::chrono::microseconds pause_{};
};

}  // namespace jfif
