#include "tune/trellis.hpp"

#include <algorithm>
#include <cmath>

#include "base/bytes.hpp"
#include "dsp/kernels.hpp"
#include "simd/compiled_for.hpp"

namespace jfif::tune {
namespace {

/// A way through a block, as one number. Its high bits are its gain over all zeros, so that the better way is
/// the greater, and its low ones the place of its last value.
using Path = std::int32_t;
constexpr Path place_mask = 63;
constexpr Path takes_smaller = 64;  // While the way to a place is being chosen.
constexpr Path least_gain = 128;

/// Bits in a path's units. Beyond the limit a choice is certain anyway, and 63 such gains still fit.
Path as_gain(float bits) {
  constexpr float most_bits = 1000;
  return static_cast<Path>((bits < most_bits ? bits : most_bits) * 128) * least_gain;
}

std::size_t place_of(Path path) {
  return static_cast<std::size_t>(path & place_mask);
}

/// So many places have their options worked out at once, in vectors.
constexpr std::size_t places_at_once = 16;

/// A loop's vectors are as short as its narrowest type makes them, so list_options() keeps to 32 bits, and
/// gathers its flags as these.
constexpr auto bit_for = [] {
  std::array<std::uint32_t, places_at_once> bits{};
  for (std::size_t i = 0; i < bits.size(); ++i) bits[i] = 1U << i;
  return bits;
}();

}  // namespace

/// Two values are worth trying at each place: the nearest, and the largest of the next smaller size.
struct Trellis::Options {
  std::array<std::array<std::int32_t, 64>, 2> values;
  std::array<std::int32_t, 64> sizes;  // Of the nearest.
  std::array<Path, 64> gains;          // What it gains over zero, with its place.
  std::array<Path, 64> losses;         // What the smaller gives up of that, with takes_smaller.
  std::uint64_t candidates;
};

Trellis::Trellis(const ZigzagSteps& steps, const FrequencyWeights& weights, const Rates& rates, Isa isa)
    : rates_(rates), isa_(isa) {
  for (std::size_t size = 1; size < costs_.size(); ++size) {
    std::ranges::transform(rates.ac[size], costs_[size].begin(), as_gain);
  }
  costs_[0].fill(as_gain(INFINITY));  // No value is smaller than 1.
  for (std::size_t k = 0; k < 64; ++k) {
    const float step = steps[k];
    half_steps_[k] = static_cast<std::int16_t>(steps[k] * dsp::coefficient_unit / 2);
    per_step_[k] = 1 / (step * dsp::coefficient_unit);
    worths_[k] = weights[k] * step * step;
  }
}

std::uint64_t Trellis::roundable(const Block& coefficients) const {
  std::array<std::uint8_t, 64> flags;
  for (std::size_t k = 0; k < 64; ++k) {
    flags[k] =
        std::max(coefficients[k], static_cast<std::int16_t>(-coefficients[k])) >= half_steps_[k] ? 1 : 0;
  }
  std::uint64_t bits = 0;
  for (std::size_t k = 0; k < 64; k += 8) bits |= bits_from_flags(&flags[k]) << k;
  return bits & ~std::uint64_t{1};
}

template <std::size_t First>
void Trellis::list_options(const Block& coefficients, const BlockWeight& weight, Options& options) const {
  // Hardly any value costs less than this, even where it shortens a run.
  constexpr float least_bits = 0.7F;
  constexpr std::int32_t exponent_bits = 0x7F800000;
  std::array<float, places_at_once> weights;
  JFIF_UNROLL(16)
  for (std::size_t i = 0; i < places_at_once; ++i) weights[i] = weight[band_of[First + i]];
  std::array<std::int32_t, places_at_once> wide;
  JFIF_UNROLL(1)
  for (std::size_t i = 0; i < places_at_once; ++i) wide[i] = coefficients[First + i];
  std::uint32_t candidates = 0;
  JFIF_UNROLL(1)
  for (std::size_t i = 0; i < places_at_once; ++i) {
    const std::size_t k = First + i;
    const float x = std::abs(static_cast<float>(wide[i])) * per_step_[k];
    const float worth = worths_[k] * weights[i];
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): x is not negative, and lround() would not vectorize.
    const int rounded = std::min(static_cast<int>(x + 0.5F), int{max_coefficient});
    const auto nearest = static_cast<float>(rounded);
    const std::int32_t exponent = std::bit_cast<std::int32_t>(nearest) & exponent_bits;
    const float smaller = std::bit_cast<float>(exponent) - 1;
    const float gain = worth * nearest * (2 * x - nearest);
    options.values[0][k] = rounded;
    options.values[1][k] = static_cast<std::int32_t>(smaller);
    options.sizes[k] = (exponent >> 23) - 126;
    options.gains[k] = as_gain(gain) + static_cast<Path>(k);
    options.losses[k] =
        as_gain(worth * (nearest - smaller) * std::abs(2 * x - nearest - smaller)) - takes_smaller;
    candidates |= bit_for[i] & (gain > least_bits ? ~0U : 0);
  }
  options.candidates |= std::uint64_t{candidates} << First;
}

bool Trellis::search_ac(const Block& coefficients, const BlockWeight& weight, Block& quantized) const {
  Options options;
  options.candidates = 0;
  const std::uint64_t places = roundable(coefficients);
  if (places != 0) list_options<0>(coefficients, weight, options);
  if (places >> 16 != 0) list_options<16>(coefficients, weight, options);
  if (places >> 32 != 0) {
    list_options<32>(coefficients, weight, options);
    list_options<48>(coefficients, weight, options);
  }

  // A path is worth continuing only if it is later or better than every other. There are seldom more than
  // three of those, and mostly the latest is the best too.
  Path best = 0;
  Path between = 0;
  Path latest = 0;
  std::size_t latest_place = 0;  // Known long before the path is.
  std::array<std::uint8_t, 64> ways;
  for (std::uint64_t rest = options.candidates & places; rest != 0; rest &= rest - 1) {
    const auto k = static_cast<std::size_t>(std::countr_zero(rest));
    const auto size = static_cast<std::size_t>(options.sizes[k]);
    const auto way_from = [&](Path path, std::size_t place) {
      const std::size_t run = k - 1 - place;
      return path - std::min(costs_[size][run], costs_[size - 1][run] + options.losses[k]);
    };
    Path way = way_from(latest, latest_place);
    if (best == latest) {
      between = latest;
    } else {
      way = std::max(way, std::max(way_from(best, place_of(best)), way_from(between, place_of(between))));
      between = between == best ? latest : std::max(between, latest);
    }
    ways[k] = static_cast<std::uint8_t>(way);
    latest = (way & -least_gain) + options.gains[k];
    latest_place = k;
    best = std::max(best, latest);
  }

  const bool fills_block = place_of(latest) == 63 && latest + as_gain(rates_.end_of_block) > best;
  const std::size_t last = place_of(fills_block ? latest : best);
  Block magnitudes{};
  for (std::size_t k = last; k != 0; k = place_of(ways[k])) {
    magnitudes[k] = static_cast<std::int16_t>(options.values[(ways[k] & takes_smaller) != 0 ? 1 : 0][k]);
  }
  for (std::size_t k = 0; k < 64; ++k) {
    quantized[k] = coefficients[k] < 0 ? static_cast<std::int16_t>(-magnitudes[k]) : magnitudes[k];
  }
  return last != 0;
}

bool Trellis::quantize_ac(const Block& coefficients, const BlockWeight& weight, Block& quantized) const {
  return compiled_wide_for(isa_, [&] { return search_ac(coefficients, weight, quantized); });
}

void Trellis::record(const Block& coefficients, const BlockWeight& weight, const Block& quantized,
                     std::vector<Choice>& choices, Tally& tally) const {
  const std::uint64_t all = compiled_for(isa_, [&] { return roundable(coefficients); });
  std::uint64_t kept = 1;
  for (std::uint64_t rest = all; rest != 0; rest &= rest - 1) {
    const auto k = static_cast<std::size_t>(std::countr_zero(rest));
    kept |= std::uint64_t{quantized[k] != 0} << k;
  }
  if (quantized[63] == 0) ++tally.ac_counts[entropy::end_of_block];
  for (std::uint64_t rest = all; rest != 0; rest &= rest - 1) {
    const auto k = static_cast<std::size_t>(std::countr_zero(rest));
    const auto run = static_cast<std::size_t>(std::countl_zero(kept << (64 - k)));
    const std::size_t count = kept >> k & 1;
    tally.ac_counts[run % 16 * 16 + size_of(quantized[k])] += count;
    tally.ac_counts[entropy::sixteen_zeros] += count * (run / 16);

    float cost_to_next = k == 63 ? rates_.end_of_block : 0;
    if (const std::uint64_t later = kept >> k >> 1; later != 0) {
      const auto next_run = static_cast<std::size_t>(std::countr_zero(later));
      const auto& rates = rates_.ac[size_of(quantized[k + 1 + next_run])];
      cost_to_next = rates[run + 1 + next_run] - rates[next_run];
    }
    const float x = std::abs(static_cast<float>(coefficients[k])) * per_step_[k];
    const float worth = worths_[k] * weight[band_of[k]];
    choices.push_back({x, worth, worth * x * x + cost_to_next, static_cast<std::uint8_t>(k),
                       static_cast<std::uint8_t>(run)});
  }
}

}  // namespace jfif::tune
