#include "tune/error_match.hpp"

#include <cmath>
#include <jfif/segments.hpp>

#include "tune/math.hpp"
#include "tune/sample.hpp"

namespace jfif::tune {

// A coefficient's error is taken as its own size or its step's rounding noise, whichever is less. That is
// smooth in the quality, so the size rises with it. Only luma is counted.
float tolerance_for_equal_error(const Spectrum& spectrum, const Model& model, float quality) {
  // Magnitudes are counted in eighths, up to 128. No step's noise reaches that: 255 / sqrt(12) is 74.
  constexpr int bin_width = dsp::coefficient_unit / 8;
  constexpr std::size_t bins = 8 * 128;
  const ZigzagSteps steps = to_zigzag(standard_steps(50, false));
  std::array<float, 64> noise{};  // In bins.
  for (std::size_t k = 0; k < 64; ++k) {
    const float scaled = static_cast<float>(steps[k]) * finite_percentage_for(quality) / 100;
    // Baseline steps stop at 255. This bends towards a limit instead, so that the noise rises all the way to
    // quality 1, where it makes the steps 258 on average.
    constexpr float limit = 300;
    const float step = limit * scaled / (limit + scaled);
    noise[k] = step / std::sqrt(12.0F) * dsp::coefficient_unit / bin_width;  // Of a uniform error.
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
  // The trellis drops values that rounding would keep, so its error is not quite that of a uniform step.
  return exp2_of(model.tolerance_at_unit_noise + model.noise_power * log2_of(level));
}

}  // namespace jfif::tune
