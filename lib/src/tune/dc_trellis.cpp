#include "tune/dc_trellis.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "dsp/kernels.hpp"
#include "simd/compiled_for.hpp"
#include "tune/math.hpp"

namespace jfif::tune {
namespace {

/// So many blocks have their options worked out at once, in vectors.
constexpr std::size_t dcs_at_once = 64;
template <class Number>
using Batch = std::array<Number, dcs_at_once>;

/// Each block takes the value below its coefficient, or the one above.
struct DcOptions {
  Batch<int> below;
  std::array<Batch<float>, 2> errors;  // In bits.
  std::array<Batch<float>, 2> deterrents;
  /// Of the difference between this block's lower value and the last one's: less 1, as it is, and plus 1.
  std::array<Batch<std::uint32_t>, 3> sizes;
};

/// As size_of(), from a float's exponent.
std::uint32_t size_in_vectors(int value) {
  return std::max(std::bit_cast<std::uint32_t>(static_cast<float>(std::abs(value))) >> 23, 126U) - 126;
}

/// `before` is the lower value of the block before them, unless they start the row.
DcOptions options_for(std::span<const Dc> blocks, int step, std::optional<int> before) {
  Batch<float> coefficients{};
  Batch<float> weights{};
  Batch<int> are_flat{};
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    coefficients[i] = blocks[i].coefficient * (1.0F / dsp::coefficient_unit);
    weights[i] = blocks[i].weight;
    are_flat[i] = blocks[i].is_flat ? 1 : 0;
  }

  DcOptions options;
  const float per_step = 1 / static_cast<float>(step);
  for (std::size_t i = 0; i < dcs_at_once; ++i) {
    const float multiple = within(coefficients[i] * per_step, -1024, 1023);
    options.below[i] = std::min(static_cast<int>(multiple + 1024) - 1024, max_coefficient - 1);
  }
  const float too_far = 0.9F * static_cast<float>(step);
  constexpr float deterrent = 32;  // More bits than the codes to get back.
  for (std::size_t n = 0; n < 2; ++n) {
    for (std::size_t i = 0; i < dcs_at_once; ++i) {
      const int exact = (options.below[i] + static_cast<int>(n)) * step;
      // Decoders round a flat block to a whole level, which is 8 of DC's units.
      const float error = coefficients[i] - static_cast<float>(are_flat[i] != 0 ? (exact + 4) & ~7 : exact);
      options.errors[n][i] = weights[i] * error * error;
      // Staying a step off saves bits along a flat area, and would draw a streak across a plain background.
      const float drift = std::abs(coefficients[i] - static_cast<float>(exact));
      options.deterrents[n][i] = drift > too_far ? deterrent * static_cast<float>(are_flat[i]) : 0;
    }
  }
  Batch<int> jumps;
  jumps[0] = options.below[0] - before.value_or(options.below[0]);
  for (std::size_t i = 1; i < dcs_at_once; ++i) jumps[i] = options.below[i] - options.below[i - 1];
  for (std::size_t n = 0; n < 3; ++n) {
    for (std::size_t i = 0; i < dcs_at_once; ++i)
      options.sizes[n][i] = size_in_vectors(jumps[i] + static_cast<int>(n) - 1);
  }
  return options;
}

float search_dc(std::span<Dc> row, int step, const Rates& rates) {
  // Bit n of a choice says which of the previous block's two values is the cheaper way to reach this block's
  // nth.
  std::vector<std::uint8_t> choices(row.size());
  std::array<float, 2> costs{};
  float total = 0;
  for (std::size_t first = 0; first < row.size(); first += dcs_at_once) {
    const std::span<Dc> blocks = row.subspan(first, std::min(dcs_at_once, row.size() - first));
    const DcOptions options =
        options_for(blocks, step, first == 0 ? std::nullopt : std::optional<int>(row[first - 1].value));
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      const float advantage = costs[1] - costs[0];
      total += costs[0];
      unsigned choice = 0;
      for (std::size_t n = 0; n < 2; ++n) {
        const float from_higher = advantage + rates.dc[options.sizes[n][i]];
        const float from_lower = rates.dc[options.sizes[n + 1][i]];
        choice |= static_cast<unsigned>(from_higher < from_lower) << n;
        costs[n] = std::min(from_higher, from_lower) + options.errors[n][i] + options.deterrents[n][i];
      }
      choices[first + i] = static_cast<std::uint8_t>(choice);
      blocks[i].value = static_cast<std::int16_t>(options.below[i]);
    }
  }
  unsigned n = costs[1] < costs[0] ? 1 : 0;
  total += costs[n];
  for (std::size_t i = row.size(); i-- > 0; n = choices[i] >> n & 1U) {
    row[i].value = static_cast<std::int16_t>(row[i].value + static_cast<int>(n));
  }
  return total;
}

}  // namespace

float quantize_dc(std::span<Dc> row, int step, const Rates& rates, Isa isa) {
  return compiled_for(isa, [&] { return search_dc(row, step, rates); });
}

void tally_dc(std::span<const Dc> row, Tally& tally) {
  for (std::size_t i = 1; i < row.size(); ++i) ++tally.dc_counts[size_of(row[i].value - row[i - 1].value)];
}

}  // namespace jfif::tune
