#include "tune/step_guess.hpp"

#include "dsp/kernels.hpp"
#include "simd/compiled_for.hpp"
#include "tune/math.hpp"

namespace jfif::tune {
namespace {

template <class Visit>
void for_each_weighed(std::span<const WeighedRow> rows, const Frame& frame, std::size_t component,
                      Visit visit) {
  const Component& wanted = frame.components[component];
  for (const auto& [blocks, weights] : rows) {
    for (std::size_t first = wanted.first_block; first < blocks.size(); first += frame.blocks_in_mcu()) {
      for (std::size_t i = first; i < first + wanted.sampling.blocks(); ++i) visit(blocks[i], weights[i]);
    }
  }
}

/// How far each block's DC is from the one that it is coded against.
std::vector<float> dc_jumps(std::span<const WeighedRow> rows, const Frame& frame, std::size_t component) {
  std::vector<float> jumps;
  for (const WeighedRow& row : rows) {
    int last = row.blocks[frame.components[component].first_block][0];
    for_each_weighed({&row, 1}, frame, component, [&](const Block& block, const BlockWeight&) {
      jumps.push_back(static_cast<float>(std::abs(block[0] - last)) / dsp::coefficient_unit);
      last = block[0];
    });
  }
  return jumps;
}

/// The usual step is right if halving it costs each block a bit. But only the blocks whose DC differs from
/// the last one's pay, and in skies and plain backgrounds they are few. There a finer step is nearly free.
float log_dc_step(float log_usual, std::span<const float> jumps) {
  constexpr float least_share = 1.0F / 64;  // A flat picture gets an eighth of the usual step.
  float log_step = log_usual;
  // The share that pays depends on the step in turn. Each round at least halves the distance to the answer.
  for (int round = 0; round < 3; ++round) {
    const float per_step = exp2_of(-log_step);
    float paying = 0;
    for (const float jump : jumps) paying += std::min(jump * per_step, 1.0F);
    log_step = log_usual + log2_of(std::max(paying / static_cast<float>(jumps.size()), least_share)) / 2;
  }
  return log_step;
}

}  // namespace

float tolerance_factor(std::span<const WeighedRow> rows, const Frame& frame) {
  float sum = 0;
  float total = 0;
  for_each_weighed(rows, frame, 0, [&](const Block& block, const BlockWeight& weight) {
    int magnitude = 0;
    for (std::size_t k = 1; k < 17; ++k) magnitude += std::abs(block[k]);
    const float detail = log2_of(static_cast<float>(magnitude) / (16 * dsp::coefficient_unit) + 1.1F);
    sum += detail * log2_of(weight[1] * weight[3] * weight[5]) / 3;
    total += detail;
  });
  return exp2_of(sum / total / 2);
}

std::array<float, 64> guess_log_steps(std::span<const WeighedRow> rows, const Frame& frame,
                                      std::size_t component, const FrequencyWeights& weights,
                                      const Model::Plane& plane, Isa isa) {
  // A coefficient counts as coded by the share of a symbol's usual bits that its error would be worth.
  // Squared, so that the many small ones do not add up, and never quite 0, for a band in which nothing is
  // coded.
  constexpr float symbol_bits = 6 * dsp::coefficient_unit * dsp::coefficient_unit;
  std::array<float, 64> sums{};
  std::array<float, 64> counts{};
  const auto add = [&](const Block& block, const BlockWeight& weight) {
    std::array<float, 64> factors;
    JFIF_UNROLL(64)
    for (std::size_t k = 0; k < 64; ++k) factors[k] = weight[band_of[k]];
    // Apart from the sums, or the compiler makes a branch of the limit and gives up on vectors.
    std::array<float, 64> shares;
    for (std::size_t k = 0; k < 64; ++k) {
      const auto value = static_cast<float>(block[k]);
      shares[k] = std::min(factors[k] * weights[k] * value * value * (1 / symbol_bits) + 0.01F, 1.0F);
    }
    for (std::size_t k = 0; k < 64; ++k) {
      counts[k] += shares[k] * shares[k];
      sums[k] += shares[k] * shares[k] * factors[k];
    }
  };
  compiled_for(isa, [&] { for_each_weighed(rows, frame, component, add); });
  BlockWeight band_sums{};
  BlockWeight band_counts{};
  for (std::size_t k = 0; k < 64; ++k) {
    band_sums[band_of[k]] += sums[k];
    band_counts[band_of[k]] += counts[k];
  }
  std::array<float, 64> steps{};
  for (std::size_t k = 0; k < 64; ++k) {
    const float factor = k == 0 ? plane.dc_step : plane.step + plane.step_slope * radius_of(k);
    steps[k] = factor - log2_of(weights[k] * band_sums[band_of[k]] / band_counts[band_of[k]]) / 2;
  }
  steps[0] = log_dc_step(steps[0], dc_jumps(rows, frame, component));
  return steps;
}

}  // namespace jfif::tune
