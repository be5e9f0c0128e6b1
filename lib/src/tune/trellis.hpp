// Chooses a block's AC values by rate and distortion. All costs are in bits.
#pragma once

#include "model/block.hpp"
#include "simd/isa.hpp"
#include "tune/model.hpp"
#include "tune/rates.hpp"

namespace jfif::tune {

/// A coefficient that could have been kept, among the values that were.
struct Choice {
  float multiple;         // Of its step.
  float worth;            // The bits that an error of one step is worth.
  float cost_if_dropped;  // Its error, and what the next value would cost more after the longer run.
  std::uint8_t place;
  std::uint8_t run;
};

/// Quantizes the blocks of one component.
class Trellis {
 public:
  Trellis(const ZigzagSteps& steps, const FrequencyWeights& weights, const Rates& rates, Isa isa);

  /// Chooses all the AC values of a block together: a value's cost depends on the zeros before it, so
  /// dropping one changes the cost of the next. Returns whether it kept any.
  bool quantize_ac(const Block& coefficients, const BlockWeight& weight, Block& quantized) const;

  /// Appends the choices that quantize_ac() had, and counts the symbols that it chose.
  void record(const Block& coefficients, const BlockWeight& weight, const Block& quantized,
              std::vector<Choice>& choices, Tally& tally) const;

 private:
  struct Options;

  /// A bit for each AC coefficient that is nearer to 1 than to 0.
  [[nodiscard]] std::uint64_t roundable(const Block& coefficients) const;
  template <std::size_t First>
  void list_options(const Block& coefficients, const BlockWeight& weight, Options& options) const;
  bool search_ac(const Block& coefficients, const BlockWeight& weight, Block& quantized) const;

  const Rates& rates_;
  Isa isa_;
  std::array<std::array<std::int32_t, 64>, 11> costs_{};  // Rates::ac, in a path's units.
  Block half_steps_{};
  std::array<float, 64> per_step_{};
  std::array<float, 64> worths_{};  // The bits that an error of one step is worth, before the block's weight.
};

}  // namespace jfif::tune
