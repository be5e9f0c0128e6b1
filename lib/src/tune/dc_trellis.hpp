// Chooses a row's DC values together, since each is coded as a difference from the one before.
#pragma once

#include <span>
#include <vector>

#include "simd/isa.hpp"
#include "tune/rates.hpp"

namespace jfif::tune {

struct Dc {
  float coefficient;
  float weight;  // The bits that a squared error of 1 is worth.
  bool is_flat;  // The block has no AC values.
  std::int16_t value = 0;
};

/// Sets the values, and returns what their errors and their codes cost, in bits.
float quantize_dc(std::span<Dc> row, int step, const Rates& rates, Isa isa);

void tally_dc(std::span<const Dc> row, Tally& tally);

}  // namespace jfif::tune
