#include "tune/dc_trellis.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/kernels.hpp"

namespace jfif::tune {

float quantize_dc(std::span<Dc> row, int step, const Rates& rates) {
  // Each block takes the value below or above its coefficient. Bit n of a choice says which of the previous
  // block's two is the cheaper way to reach this block's nth.
  std::vector<std::uint8_t> choices(row.size());
  const float per_step = 1 / static_cast<float>(step);
  const float too_far = 0.9F * static_cast<float>(step);
  constexpr float deterrent = 32;  // More bits than the codes to get back.
  std::array<float, 2> costs{};
  float total = 0;
  int before = 0;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const float wanted = row[i].coefficient * (1.0F / dsp::coefficient_unit);
    const int below =
        std::min(static_cast<int>(std::clamp(wanted * per_step, -1024.0F, 1023.0F) + 1024) - 1024,
                 max_coefficient - 1);
    const int jump = i == 0 ? 0 : below - before;
    const std::array<float, 3> bits{rates.dc[size_of(jump - 1)], rates.dc[size_of(jump)],
                                    rates.dc[size_of(jump + 1)]};
    // Decoders round a flat block to a whole level, which is 8 of DC's units.
    const int rounding = row[i].is_flat ? 4 : 0;
    const int kept_bits = row[i].is_flat ? ~7 : ~0;
    const float advantage = costs[1] - costs[0];
    total += costs[0];
    for (std::size_t n = 0; n < 2; ++n) {
      const int exact = (below + static_cast<int>(n)) * step;
      const float error = wanted - static_cast<float>((exact + rounding) & kept_bits);
      choices[i] |= static_cast<std::uint8_t>((advantage + bits[n] < bits[n + 1] ? 1U : 0U) << n);
      // Staying a step off saves bits along a flat area, and would draw a streak across a plain background.
      const bool is_astray = row[i].is_flat && std::abs(wanted - static_cast<float>(exact)) > too_far;
      costs[n] = std::min(advantage + bits[n], bits[n + 1]) + row[i].weight * error * error +
                 (is_astray ? deterrent : 0);
    }
    row[i].value = static_cast<std::int16_t>(before = below);
  }
  unsigned n = costs[1] < costs[0] ? 1 : 0;
  total += costs[n];
  for (std::size_t i = row.size(); i-- > 0; n = choices[i] >> n & 1U) {
    row[i].value = static_cast<std::int16_t>(row[i].value + static_cast<int>(n));
  }
  return total;
}

void tally_dc(std::span<const Dc> row, Tally& tally) {
  for (std::size_t i = 1; i < row.size(); ++i) ++tally.dc_counts[size_of(row[i].value - row[i - 1].value)];
}

}  // namespace jfif::tune
