// The transforms against exact arithmetic, by the criteria of T.83 and IEEE 1180, through whole files.
#include <cmath>
#include <numeric>
#include <utility>

#include "support/catch.hpp"
#include "support/drawings.hpp"

namespace jfif::test {
namespace {

using Exact = std::array<double, 64>;

/// T.81 A.3.3, one direction at a time.
Exact exact_transform(Exact values, bool is_inverse) {
  static const Exact along = [] {
    Exact weights{};
    for (std::size_t i = 0; i < 64; ++i) weights[i] = dct_basis(i / 8, i % 8) * std::sqrt(8.0);
    return weights;
  }();
  for (int pass = 0; pass < 2; ++pass) {
    const Exact from = std::exchange(values, {});
    const double* weights = along.data();
    for (std::size_t i = 0; i < 64; ++i) {
      const double* row = &from[i % 8 * 8];
      double sum = 0;
      for (std::size_t j = 0; j < 8; ++j) sum += row[j] * weights[is_inverse ? 8 * j + i / 8 : i / 8 * 8 + j];
      values[i] = sum;
    }
  }
  return values;
}

/// Of a gray picture's block, quantized.
Exact exact_coefficients(const Image& picture, std::uint32_t row, std::uint32_t column,
                         const QuantizationSteps& steps) {
  Exact values{};
  for (std::uint32_t i = 0; i < 64; ++i)
    values[i] = picture.view().row(8 * row + i / 8)[8 * column + i % 8] - 128;
  values = exact_transform(values, false);
  for (std::size_t k = 0; k < 64; ++k) values[k] = std::round(values[k] / steps[k]);
  return values;
}

double largest_coefficient_error(const Coefficients::Component& blocks, const Image& picture) {
  double largest = 0;
  for (std::uint32_t i = 0; i < blocks.rows * blocks.columns; ++i) {
    const Exact exact = exact_coefficients(picture, i / blocks.columns, i % blocks.columns, blocks.steps);
    for (std::size_t k = 0; k < 64; ++k)
      largest = std::max(largest, std::abs(exact[k] - blocks.values[std::size_t{64} * i + k]));
  }
  return largest;
}

TEST_CASE("quantized coefficients are within 1 of an exact forward DCT's, as T.83 asks") {
  for (const Pattern pattern : {Pattern::scene, Pattern::noise, Pattern::saturated}) {
    const Image picture = make_picture(pattern, 128, 128, PixelFormat::gray);
    for (const int quality : {10, 50, 90, 100}) {
      CAPTURE(pattern, quality);
      CHECK(largest_coefficient_error(
                read_coefficients(encode(picture.view(), {.quality = quality})).components[0], picture) <= 1);
    }
  }
}

TEST_CASE("decoded samples transform back to within 1 of the quantized coefficients, as T.83 asks") {
  for (const Pattern pattern : {Pattern::scene, Pattern::noise}) {
    // Less contrast, so that no sample is clipped.
    Image picture = make_picture(pattern, 128, 128, PixelFormat::gray);
    for (std::uint8_t& sample : picture.pixels) sample = static_cast<std::uint8_t>(64 + sample / 2);
    for (const int quality : {50, 90, 100}) {
      CAPTURE(pattern, quality);
      const File file = encode(picture.view(), {.quality = quality});
      CHECK(largest_coefficient_error(read_coefficients(file).components[0], decode(file).image) <= 1);
    }
  }
}

/// 10,000 blocks of samples from `low` to `high`, each decoded from its exact coefficients.
std::vector<std::array<int, 64>> inverse_errors(int low, int high) {
  std::mt19937 random(1);
  Coefficients file{800, 800, 8, ColourSpace::gray, {{.columns = 100, .rows = 100}}};
  Coefficients::Component& blocks = file.components[0];
  blocks.steps.fill(1);
  std::vector<std::array<int, 64>> errors(10'000);
  for (std::array<int, 64>& error : errors) {
    Exact values{};
    for (double& value : values) value = between(random, low, high);
    values = exact_transform(values, false);
    for (double& value : values) {
      value = std::round(value);
      blocks.values.push_back(static_cast<std::int16_t>(value));
    }
    std::ranges::transform(exact_transform(values, true), error.begin(), [](double sample) {
      return -std::clamp(static_cast<int>(std::floor(sample + 128.5)), 0, 255);
    });
  }
  const Image decoded = decode(write_coefficients(file)).image;
  for (std::size_t at = 0; at < decoded.pixels.size(); ++at) {
    errors[at / 6400 * 100 + at % 800 / 8][at / 800 % 8 * 8 + at % 8] += decoded.pixels[at];
  }
  return errors;
}

// Its samples have 9 bits and JPEG's have 8, so the wider ranges are clipped sooner.
TEST_CASE("the inverse DCT meets IEEE 1180") {
  for (const auto& [low, high] : {std::pair{-256, 255}, {-255, 256}, {-5, 5}, {-300, 300}}) {
    int peak = 0;
    Exact means{};
    Exact squares{};
    for (const std::array<int, 64>& errors : inverse_errors(low, high)) {
      for (std::size_t i = 0; i < 64; ++i) {
        peak = std::max(peak, std::abs(errors[i]));
        means[i] += errors[i] / 1e4;
        squares[i] += errors[i] * errors[i] / 1e4;
      }
    }
    const double worst_mean = std::max(std::ranges::max(means), -std::ranges::min(means));
    const double mean = std::abs(std::accumulate(means.begin(), means.end(), 0.0)) / 64;
    const double square = std::accumulate(squares.begin(), squares.end(), 0.0) / 64;
    std::printf("%d to %d: peak %d, mean square %.4f and at worst %.4f, mean %.5f and at worst %.4f\n", low,
                high, peak, square, std::ranges::max(squares), mean, worst_mean);
    CHECK((peak <= 1 && square <= 0.02 && std::ranges::max(squares) <= 0.06 && mean <= 0.0015 &&
           worst_mean <= 0.015));
  }
  const Image gray =
      decode(write_coefficients({8,
                                 8,
                                 8,
                                 ColourSpace::gray,
                                 {{1, 1, 1, 1, standard_steps(50, false), std::vector<std::int16_t>(64)}}}))
          .image;
  CHECK(std::ranges::count(gray.pixels, 128) == 64);
}

}  // namespace
}  // namespace jfif::test
