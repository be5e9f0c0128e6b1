#include "tune/step_search.hpp"

#include <cmath>

#include "simd/compiled_for.hpp"

namespace jfif::tune {
namespace {

constexpr std::size_t tries = 8;
using Tries = std::array<float, tries>;

/// Steps around this one, about 5% apart or else neighbours. Lower ones are fewer: the choices hold no
/// coefficients that only a much lower step would keep.
int step_around(int step, std::size_t i) {
  const int spacing = std::max((step + 10) / 20, 1);
  return std::clamp(step + spacing * (static_cast<int>(i) - 3), (step + 1) / 2, std::min(3 * step, 255));
}

struct Place {
  Tries scales{};  // Each step over the present one.
  Tries inverses{};
  Tries costs{};
  std::size_t count = 0;
};

/// Adds what a coefficient would cost at each step, whether kept or dropped.
void add_costs(const Choice& choice, const Rates& rates, Place& place) {
  // Whatever the step, the best value is the nearest one in some size near the present.
  constexpr std::size_t sizes = 4;
  const std::size_t least_size = std::clamp(size_of(static_cast<int>(choice.multiple) + 1), 3U, 9U) - 2;
  std::array<float, sizes> largest{};
  std::array<float, sizes> bits{};
  for (std::size_t s = 0; s < sizes; ++s) {
    largest[s] = static_cast<float>((1 << (least_size + s)) - 1);
    bits[s] = rates.ac[least_size + s][choice.run];
  }
  const float multiple = choice.multiple;
  const float worth = choice.worth;
  const float if_dropped = choice.cost_if_dropped;
  JFIF_UNROLL(1)
  for (std::size_t i = 0; i < tries; ++i) {
    const float nearest =
        static_cast<float>(std::max((static_cast<int>(2 * multiple * place.inverses[i]) + 1) / 2, 1));
    float least = if_dropped;
    JFIF_UNROLL(4)
    for (std::size_t s = 0; s < sizes; ++s) {
      const float error = multiple - std::min(nearest, largest[s]) * place.scales[i];
      least = std::min(least, worth * error * error + bits[s]);
    }
    place.costs[i] += least;
  }
  ++place.count;
}

}  // namespace

ZigzagSteps better_steps(const ZigzagSteps& steps, std::span<const RowChoices> choices, const Rates& rates,
                         float coverage, Isa isa) {
  std::vector<Place> places(64);
  for (std::size_t k = 0; k < 64; ++k) {
    for (std::size_t i = 0; i < tries; ++i) {
      places[k].scales[i] = static_cast<float>(step_around(steps[k], i)) / static_cast<float>(steps[k]);
      places[k].inverses[i] = 1 / places[k].scales[i];
    }
  }
  compiled_for(isa, [&] {
    for (const RowChoices& row : choices) {
      for (const Choice& choice : row.ac) add_costs(choice, rates, places[choice.place]);
      std::vector<Dc> dcs = row.dc;
      for (std::size_t i = 0; i < tries; ++i)
        places[0].costs[i] += quantize_dc(dcs, step_around(steps[0], i), rates, isa);
      places[0].count += dcs.size();
    }
  });

  ZigzagSteps result = steps;
  for (std::size_t k = 0; k < 64; ++k) {
    const Place& place = places[k];
    const double doubt = 10 * (1 - coverage) * std::sqrt(static_cast<double>(place.count)) + 1;
    double least = HUGE_VAL;
    for (std::size_t i = 0; i < tries; ++i) {
      const double cost = place.costs[i] + doubt * (place.scales[i] - 1) * (place.scales[i] - 1);
      if (cost < least) result[k] = static_cast<std::uint16_t>(step_around(steps[k], i));
      least = std::min(least, cost);
    }
  }
  return result;
}

}  // namespace jfif::tune
