#include "common/progress.hpp"

#include <algorithm>

#include "os/terminal.hpp"

namespace jfif::cli {

std::string Stopwatch::reading() const {
  const double now = seconds();
  return now < 1 ? fixed(1000 * now, 1) + " ms" : fixed(now, 2) + " s";
}

ProgressBar::ProgressBar(std::size_t files, bool is_wanted) : files_(files) {
  if (is_wanted && files != 0 && is_smart_terminal(Stream::error)) {
    painter_ = std::async(std::launch::async, [this, end = end_.get_future()] { draw_until(end); });
  }
}

void ProgressBar::draw_until(const std::future<void>& end) const {
  constexpr std::size_t width = 30;
  const Stopwatch stopwatch;
  while (end.wait_for(std::chrono::milliseconds(100)) == std::future_status::timeout) {
    const double share = std::clamp(done_ / static_cast<double>(files_), 0.0, 1.0);
    set_status_line("[" + padded_right(std::string(static_cast<std::size_t>(share * width), '#'), width) +
                    "] " + padded_left(fixed(100 * share, 0), 3) + "%" +
                    (files_ > 1 ? " of " + counted(files_, "file") : "") + ", " +
                    fixed(stopwatch.seconds(), 1) + " s");
  }
  set_status_line("");
}

}  // namespace jfif::cli
