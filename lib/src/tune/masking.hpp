// Errors are harder to see in texture than in smooth areas, and more so at some brightnesses and colours.
#pragma once

#include "tune/features.hpp"

namespace jfif::tune {

/// Weighs the blocks of a picture at one tolerance.
class Masking {
 public:
  Masking(const Network& network, const FeatureMap& features, const Frame& frame, float tolerance, Isa isa);

  /// For each block of an MCU row.
  [[nodiscard]] std::vector<BlockWeight> weights_in(std::size_t mcu_row) const;

 private:
  using Outputs = std::array<float, Network::outputs>;

  /// As factors, for each block of a row of luma.
  [[nodiscard]] std::vector<Outputs> outputs_in(std::size_t y) const;

  const Network& network_;
  const FeatureMap& features_;
  const Frame& frame_;
  Isa isa_;
  std::array<float, Network::first_units> first_bias_;  // With what the circumstances add.
};

}  // namespace jfif::tune
