// What an error costs. The tuned encoder minimizes, over all coefficients,
//
//     (weight of the frequency) * (weight of the block) * error^2 / tolerance^2 + bits
//
// where the tolerance comes from the quality, and a Model gives the weights.
#pragma once

#include <array>
#include <jfif/encode.hpp>

#include "model/frame.hpp"

namespace jfif::tune {

/// What is measured of a luma block and the chroma over it. Each is about -1 to 1.
enum Feature : std::uint8_t {
  activity,         ///< The mean log gradient of the block's four quarters,
  calmest_quarter,  ///< how far the least of them lies below that,
  surroundings,     ///< and how the ring of quarters around the block differs.
  low_energy,       ///< Log energy of the lowest frequencies,
  high_energy,      ///< and of the highest.
  brightness,
  brightness_squared,
  redness,
  blueness,
  chroma_energy,
  feature_count,
};
using Features = std::array<float, feature_count>;

/// Only floats, in the order that conformance/fit/fit.py finds them in models.cpp. All weights and factors
/// are logarithms to base 2.
struct Model {
  struct Plane {
    /// A frequency's weight: level + slope * r + curvature * r^2 + diagonal * (1 on the diagonal, 0 on the
    /// axes), where r is 1 for the highest frequency along an axis of the full-size picture.
    float level;
    float slope;
    float curvature;
    float diagonal;
    float dc;
    /// How the level and the slope change when the tolerance doubles.
    float level_drift;
    float slope_drift;
    /// The first guess at a step, over the tolerance at that frequency.
    float step;
    float step_slope;
    float dc_step;
  };

  std::array<Plane, 3> planes;
  /// How each feature changes a block's weight.
  Features luma_low;
  Features luma_high;
  Features cb;
  Features cr;
  /// How much stronger all that is when the tolerance doubles.
  float masking_drift;
  /// How much of an error in Cb and in Cr is one of brightness, which luma should make up for. Zero skips
  /// that.
  float cb_in_luma;
  float cr_in_luma;
  /// Added to the level of chroma that is subsampled.
  float subsampled_level;
  /// 0 averages chroma, and 1 gives the samples whose smooth upsampling is nearest to the original.
  float sharpening;
  /// The bits for a chroma block that fine colour detail must be worth for 4:4:4 to be chosen.
  float full_chroma_price;
  /// The tolerance at quality 50, and how it grows with the percentage by which libjpeg scales its tables.
  /// Without masking it only guides the subsampling: see tolerance_for_equal_error().
  float tolerance;
  float tolerance_power;
};

const Model& model_for(Tune tune);

/// The weight of each frequency of a component, in zigzag order, over the tolerance squared.
using FrequencyWeights = std::array<float, 64>;
FrequencyWeights frequency_weights(const Model& model, const Frame& frame, std::size_t component,
                                   float tolerance);

/// The distance of a place in zigzag order from DC, where 1 is the highest frequency along an axis.
float radius_of(std::size_t k);

/// libjpeg's scaling of its tables, for a quality of 1 to 100 that need not be whole.
float percentage_for(float quality);
float tolerance_for(const Model& model, float quality);

/// How many times the tolerance has doubled from that of a usual quality.
float drift_of(float tolerance);

/// Rounds a step to what a baseline table holds. Each place rounds up at another fraction, so that a
/// table of equal steps changes gradually and a size target can be met closely.
std::uint16_t whole_step(float step, std::size_t k);

}  // namespace jfif::tune
