// Chooses quantized values by rate and distortion. All costs are in bits.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdlib>

#include "entropy/huffman_code.hpp"
#include "model/block.hpp"
#include "simd/isa.hpp"

namespace jfif::tune {

inline unsigned size_of(int value) {
  return static_cast<unsigned>(std::bit_width(static_cast<unsigned>(std::abs(value))));
}

/// What each symbol of one pair of Huffman tables costs, extra bits included.
struct Rates {
  /// A guess, for before there are any counts.
  Rates();
  Rates(const entropy::SymbolCounts& dc_counts, const entropy::SymbolCounts& ac_counts);

  std::array<float, 16> dc{};
  std::array<std::array<float, 64>, 11> ac{};  // By size, then by run.
  float end_of_block = 0;
};

/// The two values worth trying for a coefficient that is `multiple` times its step: the nearest, and the
/// largest of the next smaller size. `worth` is the bits that an error of one step is worth.
class Options {
 public:
  Options(float multiple, float worth, const Rates& rates)
      : nearest_(std::clamp((static_cast<int>(2 * multiple) + 1) / 2, 1, int{max_coefficient})),
        smaller_(std::max(static_cast<int>(std::bit_floor(static_cast<unsigned>(nearest_))) - 1, 1)),
        nearest_gain_(worth * static_cast<float>(nearest_) * (2 * multiple - static_cast<float>(nearest_))),
        smaller_gain_(worth * static_cast<float>(smaller_) * (2 * multiple - static_cast<float>(smaller_))),
        nearest_rates_(rates.ac[size_of(nearest_)]),
        smaller_rates_(rates.ac[size_of(smaller_)]) {}

  /// What the better one gains over zero after a run of zeros, less its bits.
  [[nodiscard]] float best_gain(std::size_t run) const {
    return std::max(nearest_gain_ - nearest_rates_[run], smaller_gain_ - smaller_rates_[run]);
  }
  [[nodiscard]] int best_value(std::size_t run) const {
    return nearest_gain_ - nearest_rates_[run] >= smaller_gain_ - smaller_rates_[run] ? nearest_ : smaller_;
  }

 private:
  int nearest_;
  int smaller_;
  float nearest_gain_;
  float smaller_gain_;
  const std::array<float, 64>& nearest_rates_;
  const std::array<float, 64>& smaller_rates_;
};

/// A coefficient that could have been kept, among the values that were.
struct Choice {
  float multiple;  // Of its step.
  float worth;
  float cost_to_next;  // How keeping it changes the bits of the next value, whose run it shortens.
  std::uint8_t place;
  std::uint8_t run;
};

/// What a pass has chosen, for the next one to learn from. Integers, so that no sum depends on the threads.
struct Tally {
  void add(const Tally& other);

  entropy::SymbolCounts dc_counts{};
  entropy::SymbolCounts ac_counts{};
};

/// A block's weight, as a factor, at its lowest and at its highest frequencies.
struct BlockWeight {
  float low = 1;
  float high = 1;
};

/// Quantizes the blocks of one component.
class Trellis {
 public:
  /// `weights` are the bits that a squared error of 1 is worth at each place.
  Trellis(const ZigzagSteps& steps, const std::array<float, 64>& weights, const Rates& rates, Isa isa);

  /// Chooses all the AC values of a block together: a value's cost depends on the zeros before it, so
  /// dropping one changes the cost of the next.
  void quantize_ac(const Block& coefficients, BlockWeight weight, Block& quantized, Tally& tally) const;

  /// Appends the choices that quantize_ac() had.
  void record(const Block& coefficients, BlockWeight weight, const Block& quantized,
              std::vector<Choice>& choices) const;

  struct Dc {
    float coefficient;
    float weight;
    std::int16_t* quantized;
  };
  /// Chooses a row's DC values together, since each is coded as a difference from the one before.
  void quantize_dc(std::span<const Dc> row, Tally& tally) const;

 private:
  void search_ac(const Block& coefficients, BlockWeight weight, Block& quantized, Tally& tally) const;
  [[nodiscard]] std::uint64_t candidates(const Block& coefficients, BlockWeight weight) const;

  [[nodiscard]] float multiple_at(const Block& coefficients, std::size_t k) const {
    return static_cast<float>(std::abs(coefficients[k])) * per_step_[k];
  }
  [[nodiscard]] float worth_at(BlockWeight weight, std::size_t k) const {
    return low_weights_[k] * weight.low + high_weights_[k] * weight.high;
  }

  const Rates& rates_;
  Isa isa_;
  Block half_steps_{};
  float greatest_weight_ = 0;
  std::array<float, 64> per_step_{};
  /// The bits that an error of one step is worth, split between a block's two weights.
  std::array<float, 64> low_weights_{};
  std::array<float, 64> high_weights_{};
};

}  // namespace jfif::tune
