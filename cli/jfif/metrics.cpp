#include "jfif/metrics.hpp"

#include <cmath>
#include <numeric>

#include "common/extras.hpp"
#include "util/heat.hpp"

namespace jfif::cli {
namespace {

std::vector<float> gaussian_window(std::size_t room) {
  constexpr double sigma = 1.5;
  std::vector<float> weights(std::min<std::size_t>(11, room));
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double distance = static_cast<double>(i) - static_cast<double>(weights.size() - 1) / 2;
    weights[i] = static_cast<float>(std::exp(-distance * distance / (2 * sigma * sigma)));
  }
  const float sum = std::accumulate(weights.begin(), weights.end(), 0.0F);
  for (float& weight : weights) weight /= sum;
  return weights;
}

/// Weighted means of a + b, a - b and their squares, which fill one vector register. Unlike those of a and b,
/// they keep small errors exact enough in floats.
struct Moments {
  static Moments of(int a, int b) {
    const auto sum = static_cast<float>(a + b - 2 * middle);
    const auto difference = static_cast<float>(a - b);
    return {sum, difference, sum * sum, difference * difference};
  }

  [[nodiscard]] Moments plus(const Moments& other, float weight) const {
    return {sum + weight * other.sum, difference + weight * other.difference,
            sum_square + weight * other.sum_square, difference_square + weight * other.difference_square};
  }

  [[nodiscard]] double similarity() const {
    constexpr double c1 = 2.55 * 2.55;
    constexpr double c2 = 7.65 * 7.65;
    const auto square = [](double value) { return value * value; };
    const double level = square(double{sum} + 2 * middle) + 2 * c1;
    const double shift = square(difference);
    const double contrast = sum_square - square(sum) + 2 * c2;
    const double noise = difference_square - shift;
    return (level - shift) * (contrast - noise) / ((level + shift) * (contrast + noise));
  }

  static constexpr int middle = 128;  // Sums count from it, which keeps their squares small.

  float sum = 0;
  float difference = 0;
  float sum_square = 0;
  float difference_square = 0;
};

void add_weighted(std::span<const Moments> values, float weight, std::span<Moments> sums) {
  for (std::size_t i = 0; i < sums.size(); ++i) sums[i] = sums[i].plus(values[i], weight);
}

}  // namespace

double ssim(const Image& a, const Image& b) {
  const std::size_t channels = bytes_per_pixel(a.format);
  const std::vector<float> across = gaussian_window(a.width);
  const std::vector<float> down = gaussian_window(a.height);
  std::vector<Moments> windows((a.width - across.size() + 1) * channels);
  const std::size_t rows = a.height - down.size() + 1;
  std::vector<Moments> columns(a.width * channels);
  std::vector<std::vector<Moments>> latest(down.size(), columns);
  double sum = 0;
  for (std::size_t y = 0; y < a.height; ++y) {
    std::ranges::rotate(latest, latest.begin() + 1);
    for (std::size_t i = 0, at = y * columns.size(); i < columns.size(); ++i, ++at) {
      latest.back()[i] = Moments::of(a.pixels[at], b.pixels[at]);
    }
    if (y + 1 < down.size()) continue;
    std::ranges::fill(columns, Moments{});
    for (std::size_t k = 0; k < down.size(); ++k) add_weighted(latest[k], down[k], columns);
    std::ranges::fill(windows, Moments{});
    for (std::size_t k = 0; k < across.size(); ++k) {
      add_weighted(std::span(columns).subspan(k * channels), across[k], windows);
    }
    for (const Moments& window : windows) sum += window.similarity();
  }
  return sum / static_cast<double>(rows * windows.size());
}

Image draw_difference(const Image& a, const Image& b, int largest_error) {
  const std::size_t channels = bytes_per_pixel(a.format);
  Image drawing(a.width, a.height, PixelFormat::rgb);
  for (std::size_t pixel = 0; pixel < a.pixels.size() / channels; ++pixel) {
    int error = 0;
    for (std::size_t i = pixel * channels; i < (pixel + 1) * channels; ++i) {
      error = std::max(error, std::abs(a.pixels[i] - b.pixels[i]));
    }
    // The root lifts the small errors, which are nearly all of them.
    std::ranges::copy(heat_colour(std::sqrt(static_cast<double>(error) / std::max(largest_error, 1))),
                      &drawing.pixels[3 * pixel]);
  }
  return drawing;
}

}  // namespace jfif::cli
