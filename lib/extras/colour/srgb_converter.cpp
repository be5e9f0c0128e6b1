#include "colour/srgb_converter.hpp"

#include <vector>

#include "colour/colour.hpp"
#include "colour/lcms_objects.hpp"
#include "util/samples.hpp"

namespace jfif::extras {
namespace {

bool are_alike(Bytes a, Bytes b) {
  return std::ranges::equal(a, b, [](int x, int y) { return std::abs(x - y) <= 1; });
}

/// All the grays, and then a grid of colours.
std::vector<std::uint8_t> probe_pixels(unsigned channels) {
  constexpr unsigned steps = 6;
  std::vector<std::uint8_t> pixels;
  for (unsigned level = 0; level < 256; ++level)
    pixels.insert(pixels.end(), channels, static_cast<std::uint8_t>(level));
  for (unsigned colour = 0; channels >= 3 && colour < steps * steps * steps; ++colour) {
    for (unsigned c = 0, rest = colour; c < channels; ++c, rest /= steps) {
      pixels.push_back(static_cast<std::uint8_t>(rest % steps * 255 / (steps - 1)));
    }
  }
  return pixels;
}

template <class Sample>
std::vector<std::uint16_t> all_rescaled(std::span<const Sample> samples, std::uint16_t maximum,
                                        std::uint16_t wanted_maximum) {
  std::vector<std::uint16_t> result(samples.size());
  std::ranges::transform(samples, result.begin(),
                         [=](Sample sample) { return rescaled(sample, maximum, wanted_maximum); });
  return result;
}

/// Of pixels with so many channels of 16 bits.
std::vector<std::uint8_t> transformed(const Transform& transform, std::span<const std::uint16_t> pixels,
                                      std::size_t channels) {
  const std::size_t count = pixels.size() / channels;
  std::vector<std::uint8_t> rgb(3 * count);
  lcms().cmsDoTransform(transform.get(), pixels.data(), rgb.data(), static_cast<cmsUInt32Number>(count));
  return rgb;
}

/// What each gray becomes.
std::vector<std::uint8_t> gray_levels(const Transform& transform, std::size_t channels,
                                      std::uint16_t max_sample) {
  std::vector<std::uint16_t> grays;
  for (std::uint32_t level = 0; level <= max_sample; ++level) {
    grays.insert(grays.end(), channels, rescaled(level, max_sample, UINT16_MAX));
  }
  const std::vector<std::uint8_t> rgb = transformed(transform, grays, channels);
  std::vector<std::uint8_t> levels(rgb.size() / 3);
  for (std::size_t level = 0; level < levels.size(); ++level) levels[level] = rgb[3 * level + 1];
  return levels;
}

}  // namespace

std::optional<SrgbConverter> SrgbConverter::open(Bytes profile, unsigned channels, std::uint16_t max_sample) {
  const unsigned taken = is_profile_for(profile, "GRAY") ? 1 : 3;
  const Transform exact =
      transform_to_srgb(profile, taken == 1 ? TYPE_GRAY_16 : TYPE_RGB_16, TYPE_RGB_8, cmsFLAGS_NOOPTIMIZE);
  if (!exact) return std::nullopt;
  SrgbConverter converter;
  converter.channels_ = channels;
  converter.max_sample_ = max_sample;
  if (taken == 1 || channels < 3) {
    if (!are_alike(gray_levels(exact, taken, 255), probe_pixels(1)))
      converter.levels_ = gray_levels(exact, taken, max_sample);
    return converter;
  }

  std::vector<std::uint8_t> probe = probe_pixels(3);
  if (are_alike(transformed(exact, all_rescaled(Bytes(probe), 255, UINT16_MAX), 3), probe)) return converter;
  converter.additive_ = MatrixConverter::of(profile, max_sample);
  if (converter.additive_) {
    const std::vector<std::uint16_t> samples = all_rescaled(Bytes(probe), 255, max_sample);
    converter.additive_->convert(std::span(samples), probe, 3);
    if (are_alike(transformed(exact, all_rescaled(std::span(samples), max_sample, UINT16_MAX), 3), probe))
      return converter;
    converter.additive_.reset();
  }
  // The shortcuts of Little CMS are too coarse for the shadows of deep samples.
  const cmsUInt32Number output = channels == 4 ? TYPE_RGBA_8 : TYPE_RGB_8;
  converter.transform_ = max_sample > 255
                             ? transform_to_srgb(profile, channels == 4 ? TYPE_RGBA_16 : TYPE_RGB_16, output,
                                                 cmsFLAGS_NOOPTIMIZE)
                             : transform_to_srgb(profile, output, output);
  if (!converter.transform_) return std::nullopt;
  return converter;
}

template <class Sample>
void SrgbConverter::convert(std::span<const Sample> from, std::span<std::uint8_t> to) const {
  if (additive_) additive_->convert(from, to, channels_);
  if (transform_) {
    const auto count = static_cast<cmsUInt32Number>(from.size() / channels_);
    if (sizeof(Sample) == 1) return lcms().cmsDoTransform(transform_.get(), from.data(), to.data(), count);
    lcms().cmsDoTransform(transform_.get(), all_rescaled(from, max_sample_, UINT16_MAX).data(), to.data(),
                          count);
  }
  const std::size_t colours = channels_ < 3 ? 1 : 3;
  const Bytes levels = levels_;
  for (std::size_t at = 0; !levels.empty() && at < from.size(); at += channels_) {
    for (std::size_t c = 0; c < colours; ++c) to[at + c] = levels[from[at + c]];
  }
}

template void SrgbConverter::convert(Bytes, std::span<std::uint8_t>) const;
template void SrgbConverter::convert(std::span<const std::uint16_t>, std::span<std::uint8_t>) const;

}  // namespace jfif::extras
