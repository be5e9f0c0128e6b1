#include "bench/cancelling.hpp"

#include <cstdio>

#include "support/pictures.hpp"

namespace jfif::bench {
namespace {

using Clock = Cancellation::Clock;
using Milliseconds = std::chrono::duration<double, std::milli>;

/// The deadlines are spread evenly over the time that the whole job takes.
void print_delays(const char* name, const std::function<void(const Cancellation*)>& job) {
  const Clock::time_point start = Clock::now();
  job(nullptr);
  const Clock::duration whole = Clock::now() - start;
  constexpr int tries = 15;
  std::vector<double> delays;
  for (int i = 0; i < tries; ++i) {
    const Clock::time_point deadline = Clock::now() + whole * i / tries;
    const Cancellation cancellation(deadline);
    try {
      job(&cancellation);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::cancelled) throw;
    }
    delays.push_back(std::max(Milliseconds(Clock::now() - deadline).count(), 0.0));
  }
  std::ranges::sort(delays);
  std::printf("| %s | %.0f | %.1f | %.1f |\n", name, Milliseconds(whole).count(), delays[tries / 2],
              delays.back());
}

}  // namespace

void print_cancellation_delays(const Image& photo) {
  using Token = const Cancellation*;
  const Image picture = test::tiled(photo.view(), {4000, 3000});
  const auto encoding = [&](const EncodeOptions& options) {
    return [&picture, own = options](Token token) mutable {
      own.cancellation = token;
      std::ignore = encode(picture.view(), own);
    };
  };
  const test::File baseline = encode(picture.view(), {.quality = 92});
  const test::File progressive = encode(picture.view(), {.quality = 92, .progressive = true});
  std::printf("| ms | The whole job | Median delay | Longest delay |\n|---|--:|--:|--:|\n");
  print_delays("decode", [&](Token token) { std::ignore = decode(baseline, {.cancellation = token}); });
  print_delays("decode, progressive",
               [&](Token token) { std::ignore = decode(progressive, {.cancellation = token}); });
  print_delays("encode, progressive", encoding({.progressive = true}));
  print_delays("tune visual", encoding({.subsampling = Subsampling::automatic, .tune = Tune::visual}));
  print_delays("target SSIMULACRA 2",
               encoding({.subsampling = Subsampling::automatic, .target_ssimulacra2 = 80}));
  print_delays("optimize", [&](Token token) {
    std::ignore = optimize(baseline, {.progressive = true, .cancellation = token});
  });
  std::printf("\n");
}

}  // namespace jfif::bench
