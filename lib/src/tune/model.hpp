// What an error costs. The tuned encoder minimizes, over all coefficients,
//
//     (weight of the frequency) * (the block's weight for its band) * error^2 / tolerance^2 + bits
//
// where the tolerance comes from the quality, and a Model gives the weights.
#pragma once

#include <jfif/encode.hpp>

#include "model/frame.hpp"
#include "tune/network.hpp"

namespace jfif::tune {

/// conformance/fit sets these by their names. Weights, steps, tolerances and prices are logarithms to base 2.
struct Model {
  /// In these, r is the distance from DC, and 1 for the highest frequency along an axis.
  struct Plane {
    /// A frequency's weight: level + slope * r + curvature * r^2 + diagonal * (1 on the diagonal, 0 on the
    /// axes), with r as it is in the full-size picture.
    float level;
    float slope;
    float curvature;
    float diagonal;
    /// The first guess at a step, over the tolerance at that frequency: step + step_slope * r.
    float step;
    float step_slope;
    float dc_step;
  };

  std::array<Plane, 3> planes;
  /// Weighs each block. Without one, all blocks are alike.
  const Network* network;
  /// Brightness has these shares of red and blue, and the rest of green. A primary at its highest level
  /// counts 1 + level_bias times as much as at its lowest, since light grows faster than the level does.
  float red_share;
  float blue_share;
  float level_bias;
  /// Chroma's errors change brightness too. Luma makes up for so much of what subsampling does to it. Of a
  /// change beyond a few levels, which would turn coloured text pale, it makes only the second share.
  float subsampling_compensation;
  float strong_compensation;
  /// The strength of QuarterMeans.
  float quarter_means;
  /// Added to the level of chroma that is subsampled.
  float subsampled_level;
  /// Added to the weight of chroma's DC at the highest qualities, and less to that of higher frequencies.
  /// There luma's steps can shrink no further, and what is left is mostly the rounding of smooth chroma.
  float finest_chroma_level;
  /// 0 averages chroma, and 1 gives the samples whose smooth upsampling is nearest to the original.
  float sharpening;
  /// The weights of the detail in Cb and Cr that subsampling loses, and the bits for a chroma block that it
  /// must be worth for 4:4:4 to be chosen.
  float fine_cb_level;
  float fine_cr_level;
  float full_chroma_price;
  /// The tolerance at quality 50, and how it grows with the percentage by which libjpeg scales its tables.
  /// Without a network it only guides the subsampling,
  float tolerance;
  float tolerance_power;
  /// and these two give it from the noise that annex K's tables would leave: see error_match.hpp.
  float tolerance_at_unit_noise;
  float noise_power;
};

/// `./run fit` writes their files.
extern const Model psnr_model;
extern const Model visual_model;

inline const Model& model_for(Tune tune) {
  return tune == Tune::visual ? visual_model : psnr_model;
}

/// Red, green and blue.
using Primaries = std::array<float, 3>;

/// T.871 7
constexpr Primaries primaries_of(float luma, float cb, float cr) {
  return {luma + 1.402F * cr, luma - 0.34414F * cb - 0.71414F * cr, luma + 1.772F * cb};
}

inline Primaries brightness_shares(const Model& model) {
  return {model.red_share, 1 - model.red_share - model.blue_share, model.blue_share};
}

/// A block's weight for each band, as a factor.
using BlockWeight = std::array<float, band_count>;

/// For each place of a component, the bits that a squared error of 1 is worth.
using FrequencyWeights = std::array<float, 64>;
/// `factor` is tolerance_factor(), or 1 without a network.
FrequencyWeights frequency_weights(const Model& model, const Frame& frame, std::size_t component,
                                   float tolerance, float factor);

/// The distance of a place in zigzag order from DC, where 1 is the highest frequency along an axis.
float radius_of(std::size_t k);

/// libjpeg's scaling of its tables, for a quality of 1 to 100 that need not be whole.
float percentage_for(float quality);
/// The same, but not 0 at quality 100. There every step is then 1, and hardly a coefficient is given up.
inline float finite_percentage_for(float quality) {
  return percentage_for(quality) + 0.1F;
}
float tolerance_for(const Model& model, float quality);

/// Rounds a step to what a baseline table holds. Each place rounds up at another fraction, so that a
/// table of equal steps changes gradually and a size target can be met closely.
std::uint16_t whole_step(float step, std::size_t k);

}  // namespace jfif::tune
