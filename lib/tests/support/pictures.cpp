#include "support/pictures.hpp"

#include <algorithm>
#include <cmath>

namespace jfif::test {
namespace {

int scene_at(int x, int y, int channel, std::mt19937& random) {
  const double waves = 60 * std::sin(x / (11.0 + 5 * channel)) * std::cos(y / (17.0 - 3 * channel));
  const int patch = (x / 37 + y / 29) % 3;
  return 100 + static_cast<int>(waves) + 25 * patch + between(random, -4 * patch, 4 * patch);
}

int screenshot_at(int x, int y, int channel) {
  if (y < 24) return 40 + 50 * channel;
  const int paper = x < 96 ? 232 + 4 * channel : 255;
  const int column = x % 7;
  const int row = y % 18;
  const auto glyph = static_cast<unsigned>(x / 7 * 7919 + y / 18 * 104729) * 2654435761U;
  if (column >= 5 || row >= 10 || glyph % 6 == 0 || y / 18 % 5 == 4) return paper;
  const bool upright = column % 2 == 0 && (glyph >> (8 + column / 2 + 3 * (row / 5)) & 1) != 0;
  const bool bar = row % 4 == 1 && (glyph >> (20 + row / 4) & 1) != 0;
  const bool is_link = y / 18 % 7 == 2 && channel == 2;
  return upright || bar ? 200 * static_cast<int>(is_link) : paper;
}

int sample_at(Pattern pattern, int x, int y, int channel, std::mt19937& random) {
  switch (pattern) {
    case Pattern::flat: return 200 - 70 * channel;
    case Pattern::noise: return between(random, 0, 255);
    case Pattern::saturated: {
      const int period = 1 << (y / 16 % 4);
      const int shift = x / 16 % 3 * channel;
      return ((x + shift) / period + y / period) % 2 * 255;
    }
    case Pattern::scene: return scene_at(x, y, channel, random);
    case Pattern::screenshot: return screenshot_at(x, y, channel);
  }
  return 0;
}

std::size_t channel_at(PixelFormat format, std::size_t channel) {
  if (format == PixelFormat::gray) return 0;
  return format == PixelFormat::bgr || format == PixelFormat::bgra ? 2 - channel : channel;
}

}  // namespace

Image make_picture(Pattern pattern, std::uint32_t width, std::uint32_t height, PixelFormat format,
                   std::uint32_t seed) {
  std::mt19937 random(seed);
  Image picture(width, height, PixelFormat::rgb);
  for (std::size_t i = 0; i < picture.pixels.size(); ++i) {
    const int value = sample_at(pattern, static_cast<int>(i / 3 % width), static_cast<int>(i / 3 / width),
                                static_cast<int>(i % 3), random);
    picture.pixels[i] = static_cast<std::uint8_t>(std::clamp(value, 0, 255));
  }
  return format == PixelFormat::rgb ? picture : converted(picture.view(), format);
}

Image converted(const ImageView& picture, PixelFormat format) {
  Image result(picture.width, picture.height, format);
  std::ranges::fill(result.pixels, 255);
  for (std::uint32_t y = 0; y < picture.height; ++y) {
    const std::span from = picture.row(y);
    const std::span to = result.view().row(y);
    for (std::size_t x = 0; x < picture.width; ++x) {
      for (const std::size_t channel : {0U, 2U, 1U}) {
        to[x * bytes_per_pixel(format) + channel_at(format, channel)] =
            from[x * bytes_per_pixel(picture.format) + channel_at(picture.format, channel)];
      }
    }
  }
  return result;
}

Image cropped(const ImageView& picture, const Rectangle& area) {
  const std::uint8_t* corner = &picture.row(area.y)[area.x * bytes_per_pixel(picture.format)];
  return converted({corner, area.width, area.height, picture.stride, picture.format}, picture.format);
}

double psnr(const ImageView& a, const ImageView& b) {
  if (a.width != b.width || a.height != b.height || a.format != b.format) {
    throw std::logic_error("the pictures differ in shape");
  }
  std::int64_t sum = 0;
  for (std::uint32_t y = 0; y < a.height; ++y) {
    const std::span row_a = a.row(y);
    const std::span row_b = b.row(y);
    for (std::size_t i = 0; i < row_a.size(); ++i) {
      sum += std::int64_t{row_a[i] - row_b[i]} * (row_a[i] - row_b[i]);
    }
  }
  const auto samples = static_cast<double>(a.row(0).size() * a.height);
  return sum == 0 ? INFINITY : 10 * std::log10(255.0 * 255.0 * samples / static_cast<double>(sum));
}

}  // namespace jfif::test
