#include "bench/threads.hpp"

#include <cstdio>
#include <thread>

#include "base/cores.hpp"
#include "bench/race.hpp"
#include "support/pictures.hpp"

namespace jfif::bench {
namespace {

/// job(copy, threads) works on one of two copies of a picture. Both contenders start their second thread.
void race_threads(Race& race, const std::function<void(std::size_t, unsigned)>& job) {
  const auto control = [&] {
    std::thread other(job, 1, 1);
    keep_off_core(other, current_core());
    job(0, 1);
    other.join();
  };
  race.run(1, {[&] { job(0, 1); }, [&] { job(0, 2); }, control});
}

}  // namespace

void print_threads_against_control(std::span<const Image> photos) {
  std::printf("| | Two threads | The control | Share of the control |\n|---|--:|--:|--:|\n");
  for (const std::uint32_t tiles : {1U, 2U}) {
    Race encoding(20);
    Race decoding(20);
    for (const Image& photo : photos) {
      std::vector<Image> pictures(2, test::tiled(photo.view(), {tiles * photo.width, tiles * photo.height}));
      std::vector<Image> outputs = pictures;
      for (const Setting setting : usual_settings) {
        race_threads(encoding, [&](std::size_t copy, unsigned threads) {
          EncodeOptions options = setting.ours();
          options.threads = threads;
          encode_into(pictures[copy].view(), outputs[copy].pixels, options);
        });
        const test::File file = oracle::encode(pictures[0].view(), setting.libjpeg_turbos());
        race_threads(decoding, [&](std::size_t copy, unsigned threads) {
          decode_into(file, outputs[copy].view(), {.threads = threads});
        });
      }
    }
    for (const auto& [name, race] : {std::pair{"Encoding", &encoding}, {"Decoding", &decoding}}) {
      const double threads = race->nanoseconds(0) / race->nanoseconds(1);
      const double control = 2 * race->nanoseconds(0) / race->nanoseconds(2);
      std::printf("| %s, %s | %.2fx | %.2fx | %.0f%% |\n", name, tiles == 1 ? "large" : "large, tiled 2x2",
                  threads, control, 100 * threads / control);
    }
  }
  std::printf("\n");
}

}  // namespace jfif::bench
