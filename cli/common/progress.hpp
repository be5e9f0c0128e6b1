#pragma once

#include <atomic>
#include <chrono>
#include <future>
#include <string>

namespace jfif::cli {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }
  /// "12.5 ms", "1.25 s".
  [[nodiscard]] std::string reading() const;

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// A bar on standard error. It shows only on a terminal, and only once the work has lasted a moment.
class ProgressBar {
 public:
  ProgressBar(std::size_t files, bool is_wanted);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { end_.set_value(); }

  /// Adds a share of one file. Any thread may call it.
  void advance(double files) { done_ += files; }

 private:
  void draw_until(const std::future<void>& end) const;

  std::size_t files_;
  std::atomic<double> done_ = 0;
  std::promise<void> end_;
  std::future<void> painter_;  // It waits for its thread as it goes.
};

}  // namespace jfif::cli
