#include "bench/stages.hpp"

#include <atomic>
#include <cstdio>
#include <numeric>
#include <thread>

namespace jfif::bench {
namespace {

enum Stage : std::uint8_t {
  colour,
  upsampling,
  dct,
  symbols,
  packing,
  stuffing,
  lanes,
  outside,
  stage_count
};
constexpr std::array names{"colour",        "upsampling",    "DCT",          "listing symbols",
                           "packing codes", "byte stuffing", "Huffman lanes"};

std::atomic<Stage> current = outside;

struct Announcement {
  explicit Announcement(Stage stage) { current.store(stage, std::memory_order_relaxed); }
  Announcement(const Announcement&) = delete;
  Announcement& operator=(const Announcement&) = delete;
  ~Announcement() { current.store(outside, std::memory_order_relaxed); }
};

/// Replaces a kernel by one that announces itself.
template <Stage Announced, class Result, class... Arguments>
void announce(Result (*&kernel)(Arguments...)) {
  static const auto real = kernel;
  if (kernel == nullptr) return;
  kernel = [](Arguments... arguments) {
    const Announcement announcement(Announced);
    return real(arguments...);
  };
}

}  // namespace

void print_stage_shares(const char* title, const char* rest, const std::function<void(codec::Engine)>& work) {
  dsp::Kernels pixel_kernels = *codec::Engine::active().dsp;
  entropy::Kernels entropy_kernels = *codec::Engine::active().entropy;
  announce<colour>(pixel_kernels.split_colour);
  announce<colour>(pixel_kernels.merge_ycbcr);
  announce<upsampling>(pixel_kernels.upsample);
  announce<dct>(pixel_kernels.forward_dct);
  announce<dct>(pixel_kernels.inverse_dct);
  announce<symbols>(entropy_kernels.list_symbols);
  announce<packing>(entropy_kernels.pack_symbols);
  announce<stuffing>(entropy_kernels.stuff);
  announce<stuffing>(entropy_kernels.unstuff);
  announce<lanes>(entropy_kernels.run_lanes);

  std::array<double, stage_count> samples{};
  std::atomic<bool> is_done = false;
  std::thread sampler([&] {
    while (!is_done) {
      std::this_thread::sleep_for(std::chrono::microseconds(20));
      ++samples[current.load(std::memory_order_relaxed)];
    }
  });
  work({&pixel_kernels, &entropy_kernels});
  is_done = true;
  sampler.join();
  const double total = std::accumulate(samples.begin(), samples.end(), 0.0);
  std::printf("%s:", title);
  for (std::size_t stage = 0; stage < outside; ++stage) {
    if (samples[stage] > 0) std::printf(" %s %.0f%%,", names[stage], 100 * samples[stage] / total);
  }
  std::printf(" %s %.0f%%\n", rest, 100 * samples[outside] / total);
}

}  // namespace jfif::bench
