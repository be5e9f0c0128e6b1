// The numbers that the plain and the vector kernels share.
#pragma once

#include <array>
#include <cstdint>

#include "model/block.hpp"

namespace jfif::dsp {

/// A factor of magnitude below 1, with 15 bits of fraction.
consteval std::int16_t fraction(double value) {
  return static_cast<std::int16_t>(value * 32768 + (value < 0 ? -0.5 : 0.5));
}

// RGB to YCbCr (T.871 7), in terms of R - G and B - G, so that gray stays exactly gray.
inline constexpr std::int16_t y_from_red = fraction(0.299);
inline constexpr std::int16_t y_from_blue = fraction(0.114);
inline constexpr double cb_from_red = -0.168736;
inline constexpr double cr_from_blue = -0.081312;

/// The factors for chroma, when the differences are sums over some pixels.
struct ChromaFactors {
  std::int16_t half;
  std::int16_t cb_red;
  std::int16_t cr_blue;
};

consteval ChromaFactors chroma_factors_for(int pixels) {
  return {fraction(0.5 / pixels), fraction(cb_from_red / pixels), fraction(cr_from_blue / pixels)};
}

/// Indexed by the number of pixels, 1, 2 or 4, halved.
inline constexpr std::array chroma_factors{chroma_factors_for(1), chroma_factors_for(2),
                                           chroma_factors_for(4)};

// Video's range to JPEG's (BT.601 2.5.3): 255 / 219 for luma and 255 / 224 for chroma, each less 1.
inline constexpr std::int16_t video_black = 16;
inline constexpr std::int16_t video_luma_gain = fraction(36.0 / 219);
inline constexpr std::int16_t video_chroma_gain = fraction(31.0 / 224);

// YCbCr to RGB, with 16 bits of fraction, rounded as libjpeg has them.
inline constexpr int red_from_cr = 91881;
inline constexpr int green_from_cb = -22554;
inline constexpr int green_from_cr = -46802;
inline constexpr int blue_from_cb = 116130;

// The forward DCT's rotations (Loeffler, Ligtenberg and Moschytz, 1989). Angles are in units of pi / 16.
inline constexpr std::int16_t cos1 = fraction(0.980785280);
inline constexpr std::int16_t sin1 = fraction(0.195090322);
inline constexpr std::int16_t cos3 = fraction(0.831469612);
inline constexpr std::int16_t sin3 = fraction(0.555570233);
inline constexpr std::int16_t root2_less_1 = fraction(0.414213562);
inline constexpr std::int16_t root2_cos2_less_1 = fraction(0.306562965);
inline constexpr std::int16_t root2_sin2 = fraction(0.541196100);
inline constexpr std::int16_t one_quarter = fraction(0.25);
inline constexpr std::int16_t one_eighth = fraction(0.125);
inline constexpr std::int16_t one_sixteenth = fraction(0.0625);

/// The weight of each frequency (column) in each of the first four samples (row), with 13 bits of
/// fraction. The last four samples mirror them, with odd frequencies negated. These are the products of
/// libjpeg's accurate integer IDCT multiplied out, which is why some differ by one from the cosines: the
/// same sums, rounded at the same two places, give the same pixels.
using IdctWeights = std::array<std::array<std::int16_t, 8>, 4>;
inline constexpr IdctWeights full_idct_weights{{
    {8192, 11363, 10703, 9633, 8192, 6437, 4433, 2260},
    {8192, 9633, 4433, -2259, -8192, -11362, -10704, -6436},
    {8192, 6437, -4433, -11362, -8192, 2261, 10704, 9633},
    {8192, 2260, -10703, -6436, 8192, 9633, -4433, -11363},
}};

/// For 8, 4 or 2 samples: each is the mean of those that it replaces.
constexpr IdctWeights idct_weights(unsigned size) {
  const unsigned group = 8 / size;
  IdctWeights weights{};
  for (unsigned sample = 0; sample < size / 2; ++sample) {
    for (unsigned frequency = 0; frequency < 8; ++frequency) {
      int sum = 0;
      for (unsigned i = 0; i < group; ++i) sum += full_idct_weights[sample * group + i][frequency];
      weights[sample][frequency] = static_cast<std::int16_t>(sum / static_cast<int>(group));
    }
  }
  return weights;
}

/// The vector kernels multiply two frequencies at a time.
/// Frequencies of like parity pair up, and the low four come first: many blocks have no others.
inline constexpr std::array<std::size_t, 8> paired{0, 2, 1, 3, 4, 6, 5, 7};

/// What mirroring multiplies the coefficient at a place in zigzag order by.
constexpr std::int16_t mirror_sign(std::size_t k, bool mirrors_x, bool mirrors_y) {
  return (mirrors_x && natural_index[k] % 2 == 1) != (mirrors_y && natural_index[k] / 8 % 2 == 1) ? -1 : 1;
}

constexpr std::int16_t lowest_coefficient(std::size_t k) {
  return k == 0 ? -max_coefficient - 1 : -max_coefficient;
}

inline constexpr int idct_column_shift = 11;
inline constexpr int idct_row_shift = 18;
inline constexpr int idct_column_bias = 1 << (idct_column_shift - 1);
inline constexpr int idct_row_bias = (1 << (idct_row_shift - 1)) + (128 << idct_row_shift);

}  // namespace jfif::dsp
