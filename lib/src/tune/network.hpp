// The small neural network that says how much an error shows in each band of a block.
#pragma once

#include <array>
#include <cstdint>

namespace jfif::tune {

/// What it is told of a luma block. Each is about -1 to 2, and energies, gradients and spreads are
/// logarithms.
enum Feature : std::uint8_t {
  lowest_energy,  ///< Five ranges of luma's frequencies.
  low_energy,
  middle_energy,
  high_energy,
  highest_energy,
  activity,  ///< The gradient in the block's four quarters: its mean, least and most.
  calmest_quarter,
  busiest_quarter,
  mean_luma,
  mean_cb,  ///< These four are of the whole MCU.
  mean_cr,
  cb_energy,
  cr_energy,
  log_red,
  log_green,
  log_blue,
  activity_around,  ///< Over 3x3 blocks.
  calmest_around,
  lowest_energy_around,
  near_luma_spread,  ///< A spread is how much the blocks' means differ.
  far_luma_spread,   ///< Over 7x7 blocks.
  cb_spread,
  cr_spread,
  luma_around,
  feature_count,
};

/// What it is told of the whole picture.
enum Circumstance : std::uint8_t {
  coarseness,
  subsampled,
  picture_activity,
  picture_chroma_energy,
  circumstance_count,
};
using Circumstances = std::array<float, circumstance_count>;

/// Here a band is a range of frequencies that a block gives one weight.
inline constexpr std::size_t band_count = 8;

/// For each place. The first bands are a diagonal each.
inline constexpr std::array<std::uint8_t, 64> band_of = [] {
  constexpr std::array<std::size_t, band_count> ends{1, 3, 6, 10, 15, 21, 36, 64};
  std::array<std::uint8_t, 64> bands{};
  for (std::size_t k = 1; k < 64; ++k)
    bands[k] = static_cast<std::uint8_t>(bands[k - 1] + (k == ends[bands[k - 1]] ? 1 : 0));
  return bands;
}();

/// The output that has the log weight of each band, for Y, Cb and Cr.
inline constexpr std::array<std::array<std::uint8_t, band_count>, 3> output_of{
    {{0, 1, 2, 3, 4, 5, 6, 7}, {8, 9, 10, 10, 11, 11, 11, 11}, {12, 13, 14, 14, 15, 15, 15, 15}}};

struct Network {
  /// A row for each input.
  template <std::size_t Inputs, std::size_t Outputs>
  using Weights = std::array<std::array<float, Outputs>, Inputs>;

  static constexpr std::size_t first_units = 32;
  static constexpr std::size_t second_units = 16;
  static constexpr std::size_t outputs = 16;
  /// Outputs stop here, so that nothing is given up entirely, whatever it makes of an unusual picture.
  static constexpr float most_output = 6;

  Weights<feature_count, first_units> from_features;
  Weights<circumstance_count, first_units> from_circumstances;
  std::array<float, first_units> first_bias;
  Weights<first_units, second_units> from_first;
  std::array<float, second_units> second_bias;
  Weights<second_units, outputs> from_second;
  std::array<float, outputs> output_bias;
};

}  // namespace jfif::tune
