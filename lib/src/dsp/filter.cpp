#include "dsp/filter.hpp"

#include <numbers>
#include <utility>

#include "base/bytes.hpp"
#include "base/checked.hpp"

namespace jfif::dsp {
namespace {

/// sinc(x) * sinc(x / 3), for x within 3 of zero. It is a polynomial, because the C library's sine is slow,
/// and differs in its last bit from one system to the next.
float lanczos(float x) {
  constexpr float third_of_pi = std::numbers::pi_v<float> / 3;
  const float angle_squared = (third_of_pi * x) * (third_of_pi * x);
  float window = 1;  // The sine of the angle over the angle, by Taylor's series.
  JFIF_UNROLL(8)
  for (int n = 16; n > 0; n -= 2) {
    window = 1 - window * (angle_squared * (1.0F / static_cast<float>(n * (n + 1))));
  }
  // sin 3a = 3 sin a - 4 sin^3 a
  return window * window * (1 - (4.0F / 3) * window * window * angle_squared);
}

float triangle(float x) {
  return std::max(1 - std::abs(x), 0.0F);
}

/// The samples that have a weight in one output.
struct FilterWindow {
  FilterWindow(const Stretch& stretch, std::uint32_t output)
      : scale(std::max(stretch.ratio(), 1.0)),
        centre(stretch.first +
               (output + (output + 1 == stretch.count ? 1 - stretch.overhang : 1) / 2) * stretch.ratio()),
        first(nearest_edge(std::max(centre - stretch.lobes() * scale, 0.0))),
        end(std::min(nearest_edge(centre + stretch.lobes() * scale), stretch.length())) {}

  static std::uint32_t nearest_edge(double position) {
    return (static_cast<std::uint32_t>(2 * position) + 1) / 2;
  }

  /// Fills in their weights, and returns the sum.
  double weigh(const Stretch& stretch, std::span<float> weights) const {
    return stretch.filter == Resampling::lanczos ? weigh_by<lanczos>(stretch, weights)
                                                 : weigh_by<triangle>(stretch, weights);
  }

  template <float (*Kernel)(float)>
  double weigh_by(const Stretch& stretch, std::span<float> weights) const {
    const auto per_sample = static_cast<float>(1 / scale);
    const auto start = static_cast<float>(first + 0.5 - centre);
    // Whole vectors, so that a short window is not left to the loop's scalar tail.
    const auto count = static_cast<int>(round_up(end - first, 4));
    float* const out = weights.data();
    for (int i = 0; i < count; ++i) out[i] = Kernel((start + static_cast<float>(i)) * per_sample);

    // A sample that the stretch cuts counts for its part, and from the middle of that.
    for (const std::uint32_t sample : {first, end - 1}) {
      const double from = std::max<double>(sample, stretch.first);
      const double to = std::min<double>(sample + 1, stretch.end);
      if (to - from == 1) continue;
      const auto distance = static_cast<float>(std::abs((from + to) / 2 - centre) / scale);
      weights[sample - first] =
          distance < stretch.lobes() ? static_cast<float>(to - from) * Kernel(distance) : 0;
    }
    double sum = 0;
    for (const float weight : weights.first(end - first)) sum += weight;
    return sum;
  }

  double scale;
  double centre;
  std::uint32_t first;
  std::uint32_t end;
};

}  // namespace

Filter::Filter(const Stretch& stretch, std::uint32_t alignment) : first(stretch.count) {
  assert(stretch.first >= 0 && stretch.first < 1 && stretch.end > stretch.first && stretch.count != 0);
  for (std::uint32_t output = 0; output < stretch.count; ++output) {
    const FilterWindow window(stretch, output);
    first[output] = window.first / alignment * alignment;
    taps = std::max<std::size_t>(taps, round_up(window.end - first[output], 2));
  }

  // No weight reaches 2 / spread, and sums of 255 times the weights must fit 31 bits.
  const double spread = std::max(stretch.ratio() * (1 - stretch.overhang), 1.0);
  constexpr int most_bits = 22;
  shift = std::min(13 + static_cast<int>(std::bit_width(static_cast<unsigned>(spread))), most_bits);
  weights.resize(checked_product(taps, stretch.count));
  std::vector<float> exact(round_up(taps, 4));
  for (std::uint32_t output = 0; output < stretch.count; ++output) {
    const FilterWindow window(stretch, output);
    const double unit = (1 << shift) / window.weigh(stretch, exact);
    std::int16_t* rounded = &weights[output * taps + (window.first - first[output])];
    // Rounding the running sum makes the weights add up exactly, so a flat picture stays as it is.
    double sum = 0;
    int given = 0;
    for (std::size_t i = 0; i < window.end - window.first; ++i) {
      constexpr int positive = 1 << 24;
      sum += exact[i];
      const int due = static_cast<int>(sum * unit + (positive + 0.5)) - positive;
      assert(std::abs(due - given) <= INT16_MAX);
      rounded[i] = static_cast<std::int16_t>(due - std::exchange(given, due));
    }
    assert(given == 1 << shift);
  }
}

std::size_t Filter::widest_reach(std::size_t outputs) const {
  std::size_t widest = 0;
  for (std::size_t i = 0; i < first.size(); ++i) {
    widest = std::max<std::size_t>(widest, first[std::min(i + outputs, first.size()) - 1] - first[i]);
  }
  return widest + taps;
}

}  // namespace jfif::dsp
