#pragma once

#include <atomic>
#include <chrono>
#include <jfif/error.hpp>

namespace jfif {

/// Stops the calls whose options point to it: they throw ErrorCode::cancelled. Any number of calls and
/// threads may share one. It must outlive them, and any object that was made with those options.
class Cancellation {
 public:
  using Clock = std::chrono::steady_clock;

  Cancellation() = default;
  /// Cancels by itself at that time.
  explicit Cancellation(Clock::time_point deadline) noexcept : deadline_(deadline) {}

  /// For good. Any thread may call it, and so may a signal handler.
  void cancel() noexcept { is_cancelled_ = true; }

  [[nodiscard]] bool is_cancelled() const noexcept {
    return is_cancelled_ || (deadline_ != Clock::time_point::max() && Clock::now() >= deadline_);
  }

  /// For work of your own that is to stop as the library's does.
  void throw_if_cancelled() const {
    if (is_cancelled())
      throw Error(ErrorCode::cancelled, "the work was cancelled, or its deadline has passed");
  }

 private:
  std::atomic<bool> is_cancelled_ = false;
  Clock::time_point deadline_ = Clock::time_point::max();
};

}  // namespace jfif
