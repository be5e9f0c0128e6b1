#include "support/pictures.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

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
  if (format == PixelFormat::argb) return 1 + channel;
  if (format == PixelFormat::abgr) return 3 - channel;
  return format == PixelFormat::bgr || format == PixelFormat::bgra ? 2 - channel : channel;
}

/// Resamples the rows to `width`, and gives the result transposed.
Image resized_and_transposed(const Image& picture, std::uint32_t width) {
  const auto sinc = [](double x) {
    return x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
  };
  const std::size_t channels = bytes_per_pixel(picture.format);
  const double ratio = 1.0 * picture.width / width;
  Image result(picture.height, width, picture.format);
  for (std::uint32_t x = 0; x < width; ++x) {
    std::vector<std::pair<std::size_t, double>> taps;
    double total = 0;
    for (std::uint32_t from = 0; from < picture.width; ++from) {
      const double distance = (from + 0.5 - (x + 0.5) * ratio) / std::max(ratio, 1.0);
      if (std::abs(distance) < 3) {
        total += taps.emplace_back(from, sinc(distance) * sinc(distance / 3)).second;
      }
    }
    const std::span<std::uint8_t> out = result.view().row(x);
    for (std::size_t i = 0; i < out.size(); ++i) {
      const std::span row = picture.view().row(static_cast<std::uint32_t>(i / channels));
      double sum = 0;
      for (const auto& [from, weight] : taps) sum += weight * row[from * channels + i % channels];
      out[i] = static_cast<std::uint8_t>(std::clamp(std::lround(sum / total), 0L, 255L));
    }
  }
  return result;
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
  const std::size_t size = bytes_per_pixel(picture.format);
  Image part(area.width, area.height, picture.format);
  for (std::uint32_t y = 0; y < area.height; ++y) {
    std::ranges::copy(picture.row(area.y + y).subspan(area.x * size, area.width * size),
                      part.view().row(y).begin());
  }
  return part;
}

Image tiled(const ImageView& picture, Size size) {
  Image result(size.width, size.height, picture.format);
  for (std::uint32_t y = 0; y < size.height; ++y) {
    const std::span from = picture.row(y % picture.height);
    const std::span to = result.view().row(y);
    for (std::size_t i = 0; i < to.size(); ++i) to[i] = from[i % from.size()];
  }
  return result;
}

Image make_cmyk(std::uint32_t width, std::uint32_t height) {
  Image picture = make_picture(Pattern::scene, width, height, PixelFormat::rgba);
  picture.format = PixelFormat::cmyk;
  for (std::size_t i = 0; i < picture.pixels.size(); i += 4) {
    picture.pixels[i + 3] =
        static_cast<std::uint8_t>(255 - picture.pixels[i] / 2 - picture.pixels[i + 2] / 4);
  }
  return picture;
}

Image lanczos_resized(const Image& picture, Size size) {
  return resized_and_transposed(resized_and_transposed(picture, size.width), size.height);
}

int largest_error(const Image& a, const Image& b) {
  if (a.width != b.width || a.height != b.height || a.format != b.format) {
    throw std::logic_error("the pictures differ in shape");
  }
  int largest = 0;
  for (std::size_t i = 0; i < a.pixels.size(); ++i) {
    largest = std::max(largest, std::abs(a.pixels[i] - b.pixels[i]));
  }
  return largest;
}

int largest_error(const Image16& a, const Image16& b) {
  if (a.width != b.width || a.height != b.height || a.channels != b.channels)
    throw std::runtime_error("the shapes differ");
  int largest = 0;
  for (std::size_t i = 0; i < a.samples.size(); ++i)
    largest = std::max(largest, std::abs(a.samples[i] - b.samples[i]));
  return largest;
}

std::uint32_t digest_of(const File& bytes) {
  std::uint32_t hash = 0;
  for (const std::uint8_t byte : bytes) hash = hash * 16777619U ^ byte;
  return hash;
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
