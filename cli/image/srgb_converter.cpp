#include "image/srgb_converter.hpp"

#include <vector>

#include "image/colour.hpp"
#include "image/lcms_objects.hpp"

namespace jfif::cli {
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

}  // namespace

std::optional<SrgbConverter> SrgbConverter::open(Bytes profile, unsigned channels) {
  const bool is_gray_profile = is_profile_for(profile, "GRAY");
  const unsigned taken = is_gray_profile ? 1 : std::max(channels, 3U);
  const cmsUInt32Number output = taken == 4 ? TYPE_RGBA_8 : TYPE_RGB_8;
  const Transform transform =
      transform_to_srgb(profile, is_gray_profile ? TYPE_GRAY_8 : output, output, cmsFLAGS_NOOPTIMIZE);
  if (!transform) return std::nullopt;

  std::vector<std::uint8_t> probe = probe_pixels(taken);
  const std::size_t given = std::max(taken, 3U);
  std::vector<std::uint8_t> result = probe;
  result.resize(probe.size() / taken * given);
  cmsDoTransform(transform.get(), probe.data(), result.data(),
                 static_cast<cmsUInt32Number>(probe.size() / taken));

  SrgbConverter converter;
  converter.channels_ = channels;
  if (is_gray_profile || channels < 3) {
    std::array<std::uint8_t, 256> levels{};
    for (std::size_t level = 0; level < levels.size(); ++level) levels[level] = result[given * level + 1];
    if (!are_alike(levels, probe_pixels(1))) converter.levels_ = levels;
  } else if (!are_alike(result, probe)) {
    converter.additive_ = AdditiveColours::of(profile);
    converter.convert(probe);
    if (are_alike(result, probe)) return converter;
    converter.additive_.reset();
    converter.transform_ = transform_to_srgb(profile, output, output);
    if (!converter.changes_pixels()) return std::nullopt;
  }
  return converter;
}

void SrgbConverter::convert(std::span<std::uint8_t> pixels) const {
  if (additive_) additive_->convert(pixels, channels_);
  if (transform_) {
    cmsDoTransform(transform_.get(), pixels.data(), pixels.data(),
                   static_cast<cmsUInt32Number>(pixels.size() / channels_));
  }
  const std::size_t colours = channels_ < 3 ? 1 : 3;
  for (std::size_t at = 0; levels_ && at < pixels.size(); at += channels_) {
    for (std::uint8_t& sample : pixels.subspan(at, colours)) sample = (*levels_)[sample];
  }
}

}  // namespace jfif::cli
