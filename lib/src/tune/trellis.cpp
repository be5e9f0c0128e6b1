#include "tune/trellis.hpp"

#include <cmath>

#include "base/bytes.hpp"
#include "dsp/kernels.hpp"
#include "simd/compiled_for.hpp"
#include "tune/model.hpp"

namespace jfif::tune {
namespace {

/// The length of each symbol's code. One that has not occurred is priced as the rarest that could.
std::array<float, 256> code_lengths(const entropy::SymbolCounts& counts) {
  std::array<float, 256> lengths{};
  unsigned longest = 8;
  entropy::for_each_code(entropy::optimal_table(counts, false, 0),
                         [&](std::uint8_t symbol, std::uint32_t, unsigned length) {
                           lengths[symbol] = static_cast<float>(length);
                           longest = std::max(longest, length);
                         });
  std::ranges::replace(lengths, 0.0F, static_cast<float>(longest + 1));
  return lengths;
}

}  // namespace

Rates::Rates() : end_of_block(3) {
  for (std::size_t size = 0; size < dc.size(); ++size) dc[size] = 3 + static_cast<float>(size);
  for (std::size_t size = 1; size < ac.size(); ++size) {
    for (std::size_t run = 0; run < 64; ++run) {
      ac[size][run] =
          std::min(1.3F + 0.7F * static_cast<float>(size) * (1 + std::sqrt(static_cast<float>(run)) * 2.2F),
                   16.0F) +
          static_cast<float>(size);
    }
  }
}

Rates::Rates(const entropy::SymbolCounts& dc_counts, const entropy::SymbolCounts& ac_counts) {
  const std::array<float, 256> dc_lengths = code_lengths(dc_counts);
  const std::array<float, 256> ac_lengths = code_lengths(ac_counts);
  for (std::size_t size = 0; size < dc.size(); ++size) dc[size] = dc_lengths[size] + static_cast<float>(size);
  for (std::size_t size = 1; size < ac.size(); ++size) {
    for (std::size_t run = 0; run < 64; ++run) {
      const std::size_t sixteens = run / 16;
      ac[size][run] = static_cast<float>(sixteens) * ac_lengths[entropy::sixteen_zeros] +
                      ac_lengths[run % 16 * 16 + size] + static_cast<float>(size);
    }
  }
  end_of_block = ac_lengths[entropy::end_of_block];
}

void Tally::add(const Tally& other) {
  const auto add_each = [](auto& to, const auto& from) {
    std::ranges::transform(to, from, to.begin(), std::plus());
  };
  add_each(dc_counts, other.dc_counts);
  add_each(ac_counts, other.ac_counts);
}

Trellis::Trellis(const ZigzagSteps& steps, const std::array<float, 64>& weights, const Rates& rates, Isa isa)
    : rates_(rates), isa_(isa) {
  for (std::size_t k = 0; k < 64; ++k) {
    const float step = steps[k];
    const float high_share = std::min(radius_of(k), 1.0F);
    half_steps_[k] = static_cast<std::int16_t>(steps[k] * dsp::coefficient_unit / 2);
    per_step_[k] = 1 / (step * dsp::coefficient_unit);
    low_weights_[k] = weights[k] * step * step * (1 - high_share);
    high_weights_[k] = weights[k] * step * step * high_share;
    if (k != 0) greatest_weight_ = std::max(greatest_weight_, weights[k] * step * step);
  }
}

// Keeping a value of x steps as 1 saves weight * (2x - 1), and hardly ever costs less than 0.7 bits.
std::uint64_t Trellis::candidates(const Block& coefficients, BlockWeight weight) const {
  const float most = greatest_weight_ * std::max(weight.low, weight.high);
  const auto shrink = static_cast<std::uint16_t>(65535 * most / (most + 0.7F));
  std::array<std::uint8_t, 64> flags;
  for (std::size_t k = 0; k < 64; ++k) {
    const auto magnitude =
        static_cast<std::uint16_t>(std::max(coefficients[k], static_cast<std::int16_t>(-coefficients[k])));
    flags[k] = static_cast<std::int16_t>(std::uint32_t{magnitude} * shrink >> 16) >= half_steps_[k] ? 1 : 0;
  }
  std::uint64_t mask = 0;
  for (std::size_t k = 0; k < 64; k += 8) mask |= bits_from_flags(&flags[k]) << k;
  return mask & ~std::uint64_t{1};
}

void Trellis::search_ac(const Block& coefficients, BlockWeight weight, Block& quantized, Tally& tally) const {
  // For each candidate: the best path that ends with it, scored by how much it gains over all zeros.
  struct Ending {
    float score;
    std::size_t place;
  };
  std::array<std::uint8_t, 64> previous;
  std::array<std::int16_t, 64> values;
  // A path is worth continuing only if it is later or better than every other, so these are in order of
  // place, with falling scores. There are seldom more than three.
  std::array<Ending, 64> live;
  live[0] = {0, 0};
  std::size_t live_count = 1;

  for (std::uint64_t rest = candidates(coefficients, weight); rest != 0; rest &= rest - 1) {
    const auto k = static_cast<std::size_t>(std::countr_zero(rest));
    const Options options(multiple_at(coefficients, k), worth_at(weight, k), rates_);
    float best = -INFINITY;
    std::size_t from = 0;
    for (std::size_t i = 0; i < live_count; ++i) {
      const float score = live[i].score + options.best_gain(k - 1 - live[i].place);
      from = score > best ? live[i].place : from;
      best = std::max(score, best);
    }
    previous[k] = static_cast<std::uint8_t>(from);
    values[k] = static_cast<std::int16_t>(options.best_value(k - 1 - from));
    while (live_count != 0 && live[live_count - 1].score <= best) --live_count;
    live[live_count++] = {best, k};
  }

  const Ending& latest = live[live_count - 1];
  std::size_t last =
      latest.place == 63 && latest.score + rates_.end_of_block > live[0].score ? 63 : live[0].place;
  if (last != 63) ++tally.ac_counts[entropy::end_of_block];
  static constexpr Block zeros{};
  quantized = zeros;  // GCC would clear it with an instruction that is slow to start.
  for (; last != 0; last = previous[last]) {
    const std::int16_t value = values[last];
    const std::size_t run = last - 1 - previous[last];
    quantized[last] = coefficients[last] < 0 ? static_cast<std::int16_t>(-value) : value;
    ++tally.ac_counts[run % 16 * 16 + size_of(value)];
    if (run >= 16) tally.ac_counts[entropy::sixteen_zeros] += run / 16;
  }
}

void Trellis::quantize_ac(const Block& coefficients, BlockWeight weight, Block& quantized,
                          Tally& tally) const {
  compiled_for(isa_, [&] { search_ac(coefficients, weight, quantized, tally); });
}

void Trellis::record(const Block& coefficients, BlockWeight weight, const Block& quantized,
                     std::vector<Choice>& choices) const {
  const std::uint64_t all = candidates(coefficients, weight);
  std::uint64_t kept = 1;
  for (std::uint64_t rest = all; rest != 0; rest &= rest - 1) {
    const auto k = static_cast<std::size_t>(std::countr_zero(rest));
    kept |= std::uint64_t{quantized[k] != 0} << k;
  }
  for (std::uint64_t rest = all; rest != 0; rest &= rest - 1) {
    const auto k = static_cast<std::size_t>(std::countr_zero(rest));
    const auto run = static_cast<std::size_t>(std::countl_zero(kept << (64 - k)));
    float cost_to_next = k == 63 ? -rates_.end_of_block : 0;
    if (const std::uint64_t later = kept >> k >> 1; later != 0) {
      const auto next_run = static_cast<std::size_t>(std::countr_zero(later));
      const auto& rates = rates_.ac[size_of(quantized[k + 1 + next_run])];
      cost_to_next = rates[next_run] - rates[run + 1 + next_run];
    }
    choices.push_back({multiple_at(coefficients, k), worth_at(weight, k), cost_to_next,
                       static_cast<std::uint8_t>(k), static_cast<std::uint8_t>(run)});
  }
}

void Trellis::quantize_dc(std::span<const Dc> row, Tally& tally) const {
  // Each block takes the value below or above its coefficient. Bit n of a choice says which of the previous
  // block's two is the cheaper way to reach this block's nth.
  std::vector<std::uint8_t> choices(row.size());
  std::array<float, 2> costs{};
  int before = 0;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const float x = std::clamp(row[i].coefficient * per_step_[0], -1024.0F, 1023.0F);
    const int below = std::min(static_cast<int>(x + 1024) - 1024, max_coefficient - 1);
    const int jump = i == 0 ? 0 : below - before;
    const std::array<float, 3> rates{rates_.dc[size_of(jump - 1)], rates_.dc[size_of(jump)],
                                     rates_.dc[size_of(jump + 1)]};
    const float advantage = costs[1] - costs[0];
    for (std::size_t n = 0; n < 2; ++n) {
      const float error = x - static_cast<float>(below) - static_cast<float>(n);
      choices[i] |= static_cast<std::uint8_t>((advantage + rates[n] < rates[n + 1] ? 1U : 0U) << n);
      costs[n] =
          std::min(advantage + rates[n], rates[n + 1]) + low_weights_[0] * row[i].weight * error * error;
    }
    *row[i].quantized = static_cast<std::int16_t>(before = below);
  }
  unsigned n = costs[1] < costs[0] ? 1 : 0;
  for (std::size_t i = row.size(); i-- > 0; n = choices[i] >> n & 1U) {
    *row[i].quantized = static_cast<std::int16_t>(*row[i].quantized + static_cast<int>(n));
    if (i + 1 < row.size()) ++tally.dc_counts[size_of(*row[i + 1].quantized - *row[i].quantized)];
  }
}

}  // namespace jfif::tune
