#include "jfif/metrics.hpp"

#include <cmath>
#include <numeric>

#include "image/heat.hpp"

namespace jfif::cli {
namespace {

double psnr_of(std::uint64_t squared_error, std::size_t samples) {
  return squared_error == 0 ? INFINITY
                            : 10 * std::log10(255.0 * 255.0 * static_cast<double>(samples) /
                                              static_cast<double>(squared_error));
}

std::vector<double> gaussian_window(std::size_t room) {
  constexpr double sigma = 1.5;
  std::vector<double> weights(std::min<std::size_t>(11, room));
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double distance = static_cast<double>(i) - static_cast<double>(weights.size() - 1) / 2;
    weights[i] = std::exp(-distance * distance / (2 * sigma * sigma));
  }
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= sum;
  return weights;
}

/// Weighted means of a, b, a^2 + b^2 and a * b.
struct Moments {
  void add(const Moments& other, double weight) {
    a += weight * other.a;
    b += weight * other.b;
    squares += weight * other.squares;
    product += weight * other.product;
  }

  [[nodiscard]] double similarity() const {
    constexpr double c1 = 2.55 * 2.55;
    constexpr double c2 = 7.65 * 7.65;
    return (2 * a * b + c1) * (2 * (product - a * b) + c2) /
           ((a * a + b * b + c1) * (squares - a * a - b * b + c2));
  }

  double a = 0;
  double b = 0;
  double squares = 0;
  double product = 0;
};

}  // namespace

Difference measure_difference(const Image& a, const Image& b) {
  const std::size_t channels = bytes_per_pixel(a.format);
  Difference difference;
  std::uint64_t total = 0;
  for (std::size_t c = 0; c < channels; ++c) {
    std::uint64_t sum = 0;
    for (std::size_t i = c; i < a.pixels.size(); i += channels) {
      const int error = std::abs(a.pixels[i] - b.pixels[i]);
      sum += static_cast<std::uint64_t>(error * error);
      difference.largest_error = std::max(difference.largest_error, error);
    }
    difference.channel_psnr.push_back(psnr_of(sum, a.pixels.size() / channels));
    total += sum;
  }
  difference.psnr = psnr_of(total, a.pixels.size());
  return difference;
}

double ssim(const Image& a, const Image& b) {
  const std::size_t channels = bytes_per_pixel(a.format);
  const std::vector<double> across = gaussian_window(a.width);
  const std::vector<double> down = gaussian_window(a.height);
  const std::size_t windows_in_row = (a.width - across.size() + 1) * channels;
  const std::size_t rows = a.height - down.size() + 1;
  std::vector<Moments> columns(a.width * channels);
  double sum = 0;
  for (std::size_t top = 0; top < rows; ++top) {
    std::ranges::fill(columns, Moments{});
    for (std::size_t y = 0; y < down.size(); ++y) {
      for (std::size_t i = 0, at = (top + y) * columns.size(); i < columns.size(); ++i, ++at) {
        const double p = a.pixels[at];
        const double q = b.pixels[at];
        columns[i].add({p, q, p * p + q * q, p * q}, down[y]);
      }
    }
    for (std::size_t i = 0; i < windows_in_row; ++i) {
      Moments window;
      for (std::size_t x = 0; x < across.size(); ++x) window.add(columns[i + x * channels], across[x]);
      sum += window.similarity();
    }
  }
  return sum / static_cast<double>(rows * windows_in_row);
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
