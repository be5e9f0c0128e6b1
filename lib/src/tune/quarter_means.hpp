// Errors that shift the mean of an area show more than those that cancel within it. The means of a block's
// four quarters rest on DC and the three lowest AC coefficients, but every odd frequency leaks into them. So
// those three can aim a little off, and take back some of what quantizing the others will do.
#pragma once

#include <algorithm>
#include <cmath>

#include "dsp/kernels.hpp"
#include "tune/model.hpp"

namespace jfif::tune {

class QuarterMeans {
 public:
  /// A `strength` of 1 would keep the means.
  QuarterMeans(const ZigzagSteps& steps, const FrequencyWeights& weights, float strength) {
    for (std::size_t i = 0; i < leaks.size(); ++i) {
      const std::size_t k = leaks[i].place;
      const float step = steps[k];
      per_step_[i] = 1 / (step * dsp::coefficient_unit);
      worths_[i] = weights[k] * step * step;
      shares_[i] = strength * leaks[i].share * step * dsp::coefficient_unit;
    }
  }

  void steady(Block& block, const BlockWeight& weight) const {
    // The others are not quantized yet, so this guesses that they are kept if they are worth a usual symbol.
    constexpr float symbol_bits = 5;
    Line values;
    Line factors;
    JFIF_UNROLL(16)
    for (std::size_t i = 0; i < leaks.size(); ++i) {
      values[i] = block[leaks[i].place];
      factors[i] = weight[band_of[leaks[i].place]];
    }
    Line errors;
    JFIF_UNROLL(1)
    for (std::size_t i = 0; i < leaks.size(); ++i) {
      const float x = values[i] * per_step_[i];
      const auto nearest = static_cast<float>(static_cast<int>(x + std::copysign(0.5F, x)));
      const float gain = worths_[i] * factors[i] * nearest * (2 * x - nearest);
      errors[i] = shares_[i] * ((gain > symbol_bits ? nearest : 0) - x);
    }
    const auto aim = [&](std::size_t k, float error) {
      block[k] = static_cast<std::int16_t>(std::clamp(block[k] - static_cast<int>(error), -32767, 32767));
    };
    const auto four_from = [&](std::size_t i) {
      return (errors[i] + errors[i + 1]) + (errors[i + 2] + errors[i + 3]);
    };
    aim(zigzag_index[1], four_from(0));
    aim(zigzag_index[8], four_from(4));
    aim(zigzag_index[9], four_from(8) + four_from(12));
  }

 private:
  struct Leak {
    std::size_t place;
    float share;
  };
  /// Four into the lowest frequency across, four into that down, and eight into that in both directions. A
  /// frequency is written in octal, as its row and column, and 0 fills out a group.
  static constexpr std::array<Leak, 16> leaks = [] {
    // The mean of frequency u over half a block, as a share of frequency 1's: +-sin(pi / 16) / sin(u pi /
    // 16).
    constexpr std::array<float, 8> half_mean{0, 1, 0, -0.3512F, 0, 0.2346F, 0, -0.1989F};
    constexpr std::array<std::size_t, 16> frequencies{003, 005, 007, 0,   030, 050, 070, 0,
                                                      013, 031, 015, 051, 017, 071, 033, 0};
    std::array<Leak, 16> result{};
    for (std::size_t i = 0; i < result.size(); ++i) {
      const std::size_t down = frequencies[i] / 8;
      const std::size_t across = frequencies[i] % 8;
      result[i] = {zigzag_index[frequencies[i]],
                   (i < 4 ? 1 : half_mean[down]) * (i / 4 == 1 ? 1 : half_mean[across])};
    }
    return result;
  }();
  using Line = std::array<float, leaks.size()>;

  Line per_step_{};
  Line worths_{};
  Line shares_{};
};

}  // namespace jfif::tune
