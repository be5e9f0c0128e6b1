#pragma once

#include <jfif/error.hpp>
#include <jfif/image.hpp>
#include <optional>

namespace jfif {

/// The shortest side that SSIMULACRA 2 is defined for.
inline constexpr std::uint32_t ssimulacra2_min_side = 8;

/// How well `distorted` stands for `original` to the eye, by SSIMULACRA 2.1: 100 for no difference, 90 for
/// none that can be seen, 70 for high quality, 50 for medium, and below 0 for the worst. Swapping the two
/// changes the score. It is empty if a side is under ssimulacra2_min_side.
///
/// The pictures have one size and are taken as sRGB. Each may have any format but `cmyk`, and alpha is
/// ignored. 0 threads is every core; neither they nor the CPU change a bit of the result.
[[nodiscard]] JFIF_API std::optional<double> ssimulacra2(const ImageView& original,
                                                         const ImageView& distorted, unsigned threads = 1);

struct Difference {
  /// In dB, over all channels. It is infinite for equal pictures.
  double psnr = 0;
  /// In the order of the format's channels.
  std::vector<double> channel_psnr{};
  /// Between any two samples.
  int largest_error = 0;
};

/// The pictures have one size and format. Alpha counts as a channel.
[[nodiscard]] JFIF_API Difference measure_difference(const ImageView& a, const ImageView& b);

}  // namespace jfif
