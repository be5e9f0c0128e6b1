#pragma once

#include <atomic>
#include <thread>

namespace jfif::cli {

/// A bar on standard error. It shows only on a terminal, and only once the work has lasted a moment.
class ProgressBar {
 public:
  ProgressBar(std::size_t files, bool is_wanted);

  /// Adds a share of one file. Any thread may call it.
  void advance(double files) { done_ += files; }

 private:
  void draw_until(const std::stop_token& stop) const;

  std::size_t files_;
  std::atomic<double> done_ = 0;
  std::jthread painter_;
};

}  // namespace jfif::cli
