#include "tune/error_match.hpp"

#include <cmath>
#include <jfif/segments.hpp>

#include "tune/math.hpp"
#include "tune/quantizer.hpp"

namespace jfif::tune {

// A coefficient's error is taken as its own size or its step's rounding noise, whichever is less. That is
// smooth in the quality, so the size rises with it. Only luma is counted.
float tolerance_for_equal_error(const Spectrum& spectrum, float quality) {
  constexpr int bin_width = 4;
  constexpr std::size_t bins = 1024;
  const ZigzagSteps steps = to_zigzag(standard_steps(50, false));
  std::array<float, 64> noise{};  // In bins.
  for (std::size_t k = 0; k < 64; ++k) {
    const float step = static_cast<float>(steps[k]) * (percentage_for(quality) + 0.1F) / 100;
    noise[k] = 300 * step / (300 + step) / std::sqrt(12.0F) * dsp::coefficient_unit /
               bin_width;  // Steps stop at 255.
  }

  const Frame& frame = spectrum.frame;
  std::vector<double> counts(bins);
  double error = 0;
  double coefficients = 0;
  for (const std::size_t row : sample_rows(frame, 100'000)) {
    const std::span<const Block> blocks =
        spectrum.coefficients.blocks({row * frame.mcus_across, frame.mcus_across});
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      if (frame.component_of_block[i % frame.blocks_in_mcu()] != 0) continue;
      for (std::size_t k = 0; k < 64; ++k) {
        const std::size_t bin =
            k == 0 ? bins - 1
                   : std::min(static_cast<std::size_t>(std::abs(blocks[i][k]) / bin_width), bins - 1);
        const float left = std::min(static_cast<float>(bin), noise[k]);
        error += left * left;
        ++counts[bin];
      }
      coefficients += 64;
    }
  }

  // The one level of noise for all frequencies that adds up to the same.
  for (std::size_t bin = 0; bin + 1 < bins && static_cast<double>(bin * bin) * coefficients < error; ++bin) {
    error -= counts[bin] * static_cast<double>(bin * bin);
    coefficients -= counts[bin];
  }
  const auto level = static_cast<float>(std::sqrt(error / coefficients)) * bin_width / dsp::coefficient_unit;
  // These two make the PSNR come out equal on the training photos.
  return 1.4F * exp2_of(0.9F * log2_of(level));
}

}  // namespace jfif::tune
