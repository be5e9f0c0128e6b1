// Times contenders against each other, in turn, so that a busy machine slows them alike.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>
#include <vector>

namespace jfif::bench {

/// The geometric mean, over the pictures raced, of each contender's best time for a pixel.
class Race {
 public:
  using Contender = std::function<void()>;

  explicit Race(int rounds) : rounds_(rounds) {}

  void run(double pixels, const std::vector<Contender>& contenders) {
    std::vector<double> best(contenders.size(), INFINITY);
    for (int round = 0; round < rounds_; ++round) {
      for (std::size_t i = 0; i < contenders.size(); ++i) {
        const auto start = std::chrono::steady_clock::now();
        contenders[i]();
        best[i] = std::min(
            best[i],
            std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count());
      }
    }
    log_sums_.resize(contenders.size());
    for (std::size_t i = 0; i < best.size(); ++i) log_sums_[i] += std::log(best[i] / pixels);
    ++pictures_;
  }

  [[nodiscard]] double nanoseconds(std::size_t contender) const {
    return std::exp(log_sums_[contender] / pictures_);
  }

 private:
  int rounds_;
  std::vector<double> log_sums_;
  int pictures_ = 0;
};

}  // namespace jfif::bench
