#include "tune/model.hpp"

#include <cmath>

#include "model/block.hpp"
#include "tune/math.hpp"

namespace jfif::tune {
namespace {

/// How much of the picture a subsampled error covers along one axis, after upsampling. The triangle filter
/// that doubles chroma damps its high frequencies: 1.25 + 0.75 cos(frequency * pi / 8).
float upsampling_gain(std::uint32_t ratio, std::size_t frequency) {
  constexpr std::array<float, 8> doubled{2.0F, 1.943F, 1.780F, 1.537F, 1.25F, 0.963F, 0.720F, 0.557F};
  return ratio == 2 ? doubled[frequency] : static_cast<float>(ratio);
}

}  // namespace

FrequencyWeights frequency_weights(const Model& model, const Frame& frame, std::size_t component,
                                   float tolerance, float factor) {
  const Model::Plane& plane = model.planes[component];
  const std::uint32_t across =
      frame.max_sampling.horizontal / frame.components[component].sampling.horizontal;
  const std::uint32_t down = frame.max_sampling.vertical / frame.components[component].sampling.vertical;
  const float level = plane.level + (across * down > 1 ? model.subsampled_level : 0);
  // Luma's steps begin to reach 1 at a tolerance of about 1.25, and most have at half of that.
  const float finest =
      component == 0 ? 0 : model.finest_chroma_level * within(log2_of(1.25F / tolerance), 0, 1);
  const float own_tolerance = tolerance * factor;
  FrequencyWeights weights{};
  for (std::size_t k = 0; k < 64; ++k) {
    const std::size_t u = natural_index[k] % 8;
    const std::size_t v = natural_index[k] / 8;
    const float x = static_cast<float>(u) / static_cast<float>(7 * across);
    const float y = static_cast<float>(v) / static_cast<float>(7 * down);
    const float squared = x * x + y * y;
    const float radius = std::sqrt(squared);
    const float shape =
        k == 0 ? 0 : plane.slope * radius + plane.curvature * squared + plane.diagonal * 2 * x * y / squared;
    weights[k] = exp2_of(level + shape + finest * (1 - radius)) * upsampling_gain(across, u) *
                 upsampling_gain(down, v) / (own_tolerance * own_tolerance);
  }
  return weights;
}

float radius_of(std::size_t k) {
  const int u = natural_index[k] % 8;
  const int v = natural_index[k] / 8;
  return std::sqrt(static_cast<float>(u * u + v * v)) / 7;
}

float percentage_for(float quality) {
  return quality < 50 ? 5000 / quality : 200 - 2 * quality;
}

float tolerance_for(const Model& model, float quality) {
  const float octaves = log2_of(finite_percentage_for(quality) / 100);
  // At the lowest qualities libjpeg's steps stop at 255, and so its errors grow more slowly too.
  constexpr float knee = 2.5F;
  return exp2_of(model.tolerance + model.tolerance_power * (octaves - std::max(octaves - knee, 0.0F) / 2));
}

std::uint16_t whole_step(float step, std::size_t k) {
  const float rounding = 0.3F + static_cast<float>(k * 37 % 64) / 160;
  return static_cast<std::uint16_t>(std::clamp(step + rounding, 1.0F, 255.0F));
}

}  // namespace jfif::tune
