#include "colour/matrix_converter.hpp"

#include <cmath>

#include "colour/colour.hpp"
#include "colour/lcms_objects.hpp"
#include "util/samples.hpp"

namespace jfif::extras {
namespace {

constexpr int full_light = 1 << 14;
constexpr unsigned field_bits = 21;
/// A light may add up to so much, or take it away. That is added to each field, to keep it positive.
constexpr int light_bias = 8 * full_light;

/// From XYZ under D50, which profiles connect by, to linear sRGB.
constexpr std::array<std::array<double, 3>, 3> from_xyz{
    {{3.1341, -1.6174, -0.4907}, {-0.9788, 1.9163, 0.0334}, {0.0720, -0.2290, 1.4054}}};

std::vector<std::uint8_t> srgb_levels() {
  const auto [power, scale, offset, slope, knee] = ColourEncoding::srgb_curve;
  std::vector<std::uint8_t> levels;
  for (int level = 0; level < 255; ++level) {
    const double next = (level + 0.5) / 255;
    const double light = next < knee ? slope * next : std::pow(scale * next + offset, power);
    levels.resize(static_cast<std::size_t>(std::ceil(light * full_light)), static_cast<std::uint8_t>(level));
  }
  levels.resize(full_light + 1, 255);
  return levels;
}

}  // namespace

std::optional<MatrixConverter> MatrixConverter::of(Bytes profile, std::uint16_t max_sample) {
  const Profile source = open_profile(profile);
  const Profile xyz(lcms().cmsCreateXYZProfile());
  // A table may be additive wherever it is probed, and not in between.
  if (!source || !xyz || lcms().cmsIsCLUT(source.get(), INTENT_PERCEPTUAL, LCMS_USED_AS_INPUT) != 0)
    return std::nullopt;
  const Transform transform(lcms().cmsCreateTransform(source.get(), TYPE_RGB_16, xyz.get(), TYPE_XYZ_DBL,
                                                      INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_NOOPTIMIZE));
  if (!transform) return std::nullopt;

  MatrixConverter colours;
  for (std::size_t channel = 0; channel < 3; ++channel) {
    colours.lights_[channel].resize(max_sample + std::size_t{1});
    for (std::size_t level = 0; level <= max_sample; ++level) {
      std::array<std::uint16_t, 3> pixel{};
      pixel[channel] = rescaled(level, max_sample, UINT16_MAX);
      cmsCIEXYZ light{};
      lcms().cmsDoTransform(transform.get(), pixel.data(), &light, 1);
      for (std::size_t field = 0; field < 3; ++field) {
        const auto [x, y, z] = from_xyz[field];
        const double share = (x * light.X + y * light.Y + z * light.Z) * full_light;
        if (!(std::abs(share) < light_bias)) return std::nullopt;
        colours.lights_[channel][level] |= static_cast<std::uint64_t>(std::llround(share) + light_bias)
                                           << field * field_bits;
      }
    }
  }
  colours.levels_ = srgb_levels();
  return colours;
}

template <class Sample>
void MatrixConverter::convert(std::span<const Sample> from, std::span<std::uint8_t> to,
                              std::size_t channels) const {
  const std::span red = lights_[0];
  const std::span green = lights_[1];
  const std::span blue = lights_[2];
  const Bytes levels = levels_;
  const auto level_in = [levels](std::uint64_t field) {
    const int light = static_cast<int>(field % (1U << field_bits)) - 3 * light_bias;
    return levels[static_cast<std::size_t>(std::clamp(light, 0, full_light))];
  };
  for (std::size_t at = 0; at < from.size(); at += channels) {
    const std::uint64_t sums = red[from[at]] + green[from[at + 1]] + blue[from[at + 2]];
    to[at] = level_in(sums);
    to[at + 1] = level_in(sums >> field_bits);
    to[at + 2] = level_in(sums >> 2 * field_bits);
  }
}

template void MatrixConverter::convert(Bytes, std::span<std::uint8_t>, std::size_t) const;
template void MatrixConverter::convert(std::span<const std::uint16_t>, std::span<std::uint8_t>,
                                       std::size_t) const;

}  // namespace jfif::extras
