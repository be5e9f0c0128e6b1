// What a kernel's check is written with.
#pragma once

#include <chrono>
#include <string>

#include "context/context.hpp"
#include "support/random_values.hpp"

namespace jfif::test {

/// One run of a check, on one instruction set. With the same seed, every set must give the same outputs.
class Probe {
 public:
  struct Output {
    std::string name;
    std::vector<std::int64_t> values;
  };

  Probe(codec::Engine kernels, unsigned seed, bool is_timed)
      : engine(kernels), random(seed), is_timed_(is_timed) {}

  /// Calls the kernel. To be timed it is called again and again, so each call must do the same.
  template <class Call>
  void call(Call kernel) {
    kernel();
    constexpr int repeats = 16;
    std::chrono::duration<double, std::nano> best = std::chrono::hours(1);
    for (int round = 0; is_timed_ && round < 5; ++round) {
      const auto start = std::chrono::steady_clock::now();
      for (int i = 0; i < repeats; ++i) kernel();
      best = std::min<decltype(best)>(best, std::chrono::steady_clock::now() - start);
    }
    if (is_timed_) nanoseconds += best.count() / repeats;
  }

  /// Takes numbers, or blocks.
  template <class Range>
  void output(std::string name, const Range& range) {
    std::vector<std::int64_t>& values = outputs.emplace_back(Output{std::move(name), {}}).values;
    for (const auto& item : range) {
      if constexpr (std::is_same_v<decltype(item), const Block&>) {
        values.insert(values.end(), item.begin(), item.end());
      } else {
        values.push_back(static_cast<std::int64_t>(item));
      }
    }
  }

  std::size_t count(int low, int high) { return static_cast<std::size_t>(between(random, low, high)); }

  template <class Choices>
  auto one_of(const Choices& choices) {
    return choices[random() % choices.size()];
  }

  File bytes(std::size_t size) { return random_values<std::uint8_t>(random, size, 0, 255); }

  codec::Engine engine;
  std::mt19937 random;
  std::vector<Output> outputs;
  double nanoseconds = 0;

 private:
  bool is_timed_;
};

struct Check {
  const char* kernel;
  unsigned seeds;
  void (*run)(Probe&);
};

std::vector<Check> dsp_checks();
std::vector<Check> entropy_checks();
std::vector<Check> metric_checks();

}  // namespace jfif::test
