// The scalar transforms against the formula, what they are given, and how much of a picture they are run on.
#include <cmath>

#include "context/context.hpp"
#include "dsp/plane_source.hpp"
#include "support/catch.hpp"
#include "support/drawings.hpp"
#include "support/files.hpp"
#include "support/pictures.hpp"
#include "support/random_values.hpp"
#include "syntax/annex_k.hpp"

namespace jfif::test {
namespace {

/// The blocks that decoding transforms.
std::size_t blocks_transformed(const File& file, const DecodeOptions& options) {
  static std::size_t count;
  count = 0;
  dsp::Kernels kernels = dsp::plain_kernels;
  kernels.inverse_dct = [](const dsp::BlockRow& row, const Block& steps, unsigned size, std::uint8_t* samples,
                           std::size_t stride, Bytes upcoming) {
    count += row.offsets.size();
    dsp::plain_kernels.inverse_dct(row, steps, size, samples, stride, upcoming);
  };
  codec::Context context({&kernels, &entropy::plain_kernels});
  codec::decode(file, options, context);
  return count;
}

TEST_CASE("every step is scaled and inverted as plain integers would have it") {
  std::size_t wrong_reciprocals = 0;
  std::size_t wrong_steps = 0;
  for (int first = 0; first < 65536; first += 64) {
    QuantizationSteps steps{};
    std::ranges::generate(
        steps, [next = first]() mutable { return static_cast<std::uint16_t>(std::max(next++, 1)); });
    const Block reciprocals = dsp::reciprocals_of(steps);
    for (std::size_t k = 0; k < 64; ++k) {
      if (reciprocals[k] != std::min((32768 + steps[k] / 2) / steps[k], 32767)) ++wrong_reciprocals;
    }
    for (const int quality : {1, 2, 7, 33, 49, 50, 75, 99, 100}) {
      const int percentage = syntax::quality_percentage(quality);
      const QuantizationSteps scaled = syntax::scaled_steps(steps, percentage);
      for (std::size_t k = 0; k < 64; ++k) {
        if (scaled[k] != std::clamp((steps[k] * percentage + 50) / 100, 1, 255)) ++wrong_steps;
      }
    }
  }
  CHECK(wrong_reciprocals == 0);
  CHECK(wrong_steps == 0);
}

/// The three planes of a picture of two rows, read `width` wide.
std::vector<std::int16_t> planes_of(const Image& picture, std::uint32_t width, Sampling sampling, Isa isa) {
  constexpr std::size_t stride = 2 * dsp::SamplePlanes::row_unit;
  std::vector<std::int16_t> room(6 * stride);
  const dsp::SamplePlanes planes{{room.data(), &room[2 * stride], &room[4 * stride]}, stride};
  dsp::PixelsToPlanes(dsp::kernels_for(isa), picture.view()).read({0, 0, width, 2}, sampling, planes);
  std::vector<std::int16_t> samples;
  for (std::size_t c = 0; c < 3; ++c) {
    const auto [across, down] = c == 0 ? Sampling{} : sampling;
    for (std::size_t y = 0; y < 2U / down; ++y) {
      samples.insert(samples.end(), planes.row(c, y), planes.row(c, y) + width / across);
    }
  }
  return samples;
}

// Tuning reads 4:1:1's wide MCUs without subsampling, so any sampling meets any width of MCU.
TEST_CASE("the last pixel repeats to the end of the last MCU") {
  for (std::uint32_t width = 1; width <= 130; ++width) {
    const Image picture = make_picture(Pattern::noise, width, 2);
    for (const std::uint32_t mcu_width : {8U, 16U, 32U}) {
      Image padded(round_up(width, mcu_width), 2, picture.format);
      for (std::size_t i = 0; i < padded.pixels.size(); ++i) {
        const std::size_t x = std::min<std::size_t>(i / 3 % padded.width, width - 1);
        padded.pixels[i] = picture.pixels[3 * (i / 3 / padded.width * width + x) + i % 3];
      }
      for (const Sampling sampling : {Sampling{1, 1}, {2, 1}, {2, 2}, {4, 1}}) {
        const auto expected = planes_of(padded, padded.width, sampling, Isa::scalar);
        for (const Isa isa : supported_isas()) {
          CAPTURE(width, mcu_width, sampling.horizontal, sampling.vertical, name_of(isa));
          REQUIRE(planes_of(picture, padded.width, sampling, isa) == expected);
        }
      }
    }
  }
}

TEST_CASE("only the blocks that the output depends on are transformed") {
  const File file = scene_file(160, 160);
  CHECK(blocks_transformed(file, {}) == 10 * 10 * 6);
  CHECK(blocks_transformed(file, {.format = PixelFormat::gray}) == 10 * 10 * 4);
  CHECK(blocks_transformed(file, {.format = PixelFormat::gray, .size = Size{99, 99}, .orientation = 6}) ==
        10 * 10 * 4);
  CHECK(blocks_transformed(file, {.crop = Rectangle{49, 81, 30, 14}}) == 2 * 6);
  // Upsampling takes a chroma sample from each side.
  CHECK(blocks_transformed(file, {.crop = Rectangle{48, 80, 16, 16}}) == 4 + 3 * 3 * 2);
}

TEST_CASE("the forward DCT is within a third of a unit of the formula", "[kernels]") {
  std::mt19937 random(1);
  for (std::size_t trial = 0; trial < 300; ++trial) {
    auto samples = random_values<std::int16_t>(random, 64, -2048, 2040);
    // The first trials drive each frequency to its largest value.
    for (std::size_t i = 0; trial < 128 && i < 64; ++i) {
      samples[i] = (dct_basis(trial / 2, i) > 0) == (trial % 2 == 0) ? 2040 : -2048;
    }
    Block block{};
    dsp::plain_kernels.forward_dct(samples.data(), 8, nullptr, std::array{0U}, &block, {});
    double worst = 0;
    for (std::size_t k = 0; k < 64; ++k) {
      double exact = 0;
      for (std::size_t i = 0; i < 64; ++i) {
        exact += dct_basis(natural_index[k], i) * samples[i] / dsp::sample_unit;
      }
      worst = std::max(worst, std::abs(exact - 1.0 * block[k] / dsp::coefficient_unit));
    }
    REQUIRE(worst < 0.33);
  }
}

TEST_CASE("the inverse DCT rounds the formula, at every size", "[kernels]") {
  std::mt19937 random(1);
  for (std::size_t trial = 0; trial < 400; ++trial) {
    const std::size_t size = std::size_t{1} << trial % 4;
    const Block block = random_block(random, -20, 20);
    const Block steps = random_block(random, 1, 4);
    std::array<std::uint8_t, 64> samples{};
    dsp::plain_kernels.inverse_dct({&block, std::array{0U}}, steps, static_cast<unsigned>(size),
                                   samples.data(), 8, {});
    std::array<double, 64> means{};
    for (std::size_t i = 0; i < 4096; ++i) {
      const std::size_t k = i / 64;
      means[i % 64 / 8 * size / 8 * 8 + i % 8 * size / 8] +=
          dct_basis(natural_index[k], i % 64) * block[k] * steps[k] * static_cast<double>(size * size) / 64;
    }
    double worst = 0;
    for (std::size_t i = 0; i < 8 * size; ++i) {
      if (i % 8 < size) {
        worst = std::max(worst, std::abs(std::clamp(means[i] + 128, 0.0, 255.0) - samples[i]));
      }
    }
    REQUIRE(worst < 0.7);
  }
}

}  // namespace
}  // namespace jfif::test
