#include "tune/step_search.hpp"

#include <cmath>

namespace jfif::tune {
namespace {

constexpr std::size_t tries = 8;

/// Steps around this one, about 5% apart or else neighbours. Lower ones are fewer: the choices hold no
/// coefficients that only a much lower step would keep.
std::array<float, tries> steps_around(int step) {
  const int spacing = std::max((step + 10) / 20, 1);
  std::array<float, tries> steps{};
  for (std::size_t i = 0; i < tries; ++i) {
    steps[i] = static_cast<float>(std::clamp(step + spacing * (static_cast<int>(i) - 3), 1, 255));
  }
  return steps;
}

}  // namespace

ZigzagSteps better_steps(const ZigzagSteps& steps, std::span<const std::vector<Choice>> choices,
                         const Rates& rates, float coverage) {
  struct Place {
    std::array<float, tries> scales{};  // Each step over the present one.
    std::array<float, tries> inverses{};
    std::array<double, tries> gains{};
    std::size_t count = 0;
  };
  std::vector<Place> places(64);
  for (std::size_t k = 1; k < 64; ++k) {
    for (std::size_t i = 0; i < tries; ++i) {
      places[k].scales[i] = steps_around(steps[k])[i] / static_cast<float>(steps[k]);
      places[k].inverses[i] = 1 / places[k].scales[i];
    }
  }
  for (const std::vector<Choice>& row : choices) {
    for (const Choice& choice : row) {
      Place& place = places[choice.place];
      ++place.count;
      for (std::size_t i = 0; i < tries; ++i) {
        const Options options(choice.multiple * place.inverses[i],
                              choice.worth * place.scales[i] * place.scales[i], rates);
        place.gains[i] += std::max(options.best_gain(choice.run) - choice.cost_to_next, 0.0F);
      }
    }
  }

  ZigzagSteps result = steps;
  for (std::size_t k = 1; k < 64; ++k) {
    const Place& place = places[k];
    const double doubt = 10 * (1 - coverage) * std::sqrt(static_cast<double>(place.count)) + 1;
    double best = -HUGE_VAL;
    for (std::size_t i = 0; i < tries; ++i) {
      const double score = place.gains[i] - doubt * (place.scales[i] - 1) * (place.scales[i] - 1);
      if (score > best) result[k] = static_cast<std::uint16_t>(steps_around(steps[k])[i]);
      best = std::max(best, score);
    }
  }
  return result;
}

}  // namespace jfif::tune
