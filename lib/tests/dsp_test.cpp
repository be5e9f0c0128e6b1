// Each vector kernel against its plain twin, and the plain transforms against the formula.
#include <cmath>
#include <numbers>
#include <numeric>

#include "dsp/kernels.hpp"
#include "support/catch.hpp"
#include "support/pictures.hpp"

namespace jfif::test {
namespace {

constexpr std::array colour_formats{PixelFormat::rgb, PixelFormat::bgr, PixelFormat::rgba, PixelFormat::bgra};

/// A third of them are the extremes, which is where arithmetic overflows.
template <class T>
std::vector<T> random_values(std::mt19937& random, std::size_t count, int low, int high) {
  std::vector<T> values(count);
  const bool only_extremes = random() % 3 == 0;
  for (T& value : values) {
    value = static_cast<T>(only_extremes ? low + between(random, 0, 1) * (high - low)
                                         : between(random, low, high));
  }
  return values;
}

Block random_block(std::mt19937& random, int low, int high, std::size_t used = 64) {
  Block block{};
  std::ranges::copy(random_values<std::int16_t>(random, used, low, high), block.begin());
  return block;
}

std::vector<std::uint32_t> shuffled_offsets(std::mt19937& random) {
  std::vector<std::uint32_t> offsets(static_cast<std::size_t>(between(random, 1, 13)));
  std::iota(offsets.begin(), offsets.end(), 0);
  std::ranges::shuffle(offsets, random);
  return offsets;
}

/// `trial` gets the same random numbers for each instruction set, and must give the same result.
template <class Trial>
void compare_twins(unsigned trials, Trial trial) {
  for (unsigned seed = 0; seed < trials; ++seed) {
    std::mt19937 plain_random(seed);
    const auto expected = trial(dsp::plain_kernels, plain_random);
    for (const Isa isa : supported_isas()) {
      CAPTURE(name_of(isa), seed);
      std::mt19937 random(seed);
      REQUIRE((trial(dsp::kernels_for(isa), random) == expected));
    }
  }
}

/// T.81 A.3.3
double basis(std::size_t frequencies, std::size_t position) {
  const auto along = [](std::size_t u, std::size_t x) {
    return (u == 0 ? std::sqrt(0.125) : 0.5) *
           std::cos(static_cast<double>((2 * x + 1) * u) * std::numbers::pi / 16);
  };
  return along(frequencies / 8, position / 8) * along(frequencies % 8, position % 8);
}

TEST_CASE("every instruction set has kernels of its own", "[kernels]") {
  for (const Isa isa : supported_isas()) {
    CHECK((&dsp::kernels_for(isa) == &dsp::plain_kernels) == (isa == Isa::scalar));
  }
  for (const Isa isa : supported_isas()) CHECK(capped_isa(name_of(isa)) == isa);
  CHECK(capped_isa("") == supported_isas().back());
}

TEST_CASE("colour splitting matches its twin", "[kernels]") {
  compare_twins(100, [](const dsp::Kernels& kernels, std::mt19937& random) {
    constexpr std::size_t count = 2 * dsp::split_unit;
    const PixelFormat format = colour_formats[random() % 4];
    const Sampling sampling = std::array<Sampling, 5>{{{1, 1}, {2, 1}, {1, 2}, {2, 2}, {4, 1}}}[random() % 5];
    const auto upper = random_values<std::uint8_t>(random, count * bytes_per_pixel(format), 0, 255);
    const auto lower = random_values<std::uint8_t>(random, upper.size(), 0, 255);
    std::vector<std::int16_t> out(5 * count);
    kernels.split_colour(
        {{upper.data(), lower.data()}, {out.data(), &out[count]}, &out[2 * count], &out[3 * count]}, count,
        format, sampling);
    kernels.split_gray(upper.data(), count, &out[4 * count]);
    return out;
  });
}

TEST_CASE("the forward DCT and quantization match their twins", "[kernels]") {
  compare_twins(200, [](const dsp::Kernels& kernels, std::mt19937& random) {
    const auto offsets = shuffled_offsets(random);
    const auto samples = random_values<std::int16_t>(random, 1024, -2048, 2040);
    ZigzagSteps steps{};
    std::ranges::copy(random_values<std::uint16_t>(random, 64, 1, 255), steps.begin());
    const Block reciprocals = dsp::reciprocals_of(steps);
    std::vector<Block> blocks(offsets.size() + 1);
    kernels.forward_dct(samples.data(), 128, random() % 2 == 0 ? &reciprocals : nullptr, offsets,
                        blocks.data());
    kernels.quantize(blocks[0], reciprocals, blocks.back());
    return blocks;
  });
}

TEST_CASE("the inverse DCT matches its twin, even on nonsense", "[kernels]") {
  compare_twins(400, [](const dsp::Kernels& kernels, std::mt19937& random) {
    const auto offsets = shuffled_offsets(random);
    const int range = random() % 4 == 0 ? 32767 : 12;
    const std::size_t used = std::array<std::size_t, 4>{1, 10, 11, 64}[random() % 4];
    std::vector<Block> blocks(offsets.size());
    for (Block& block : blocks) block = random_block(random, -range, range, used);
    const unsigned size = 1U << random() % 4;
    constexpr std::size_t stride = 256;
    std::vector<std::uint8_t> samples(8 * stride);
    kernels.inverse_dct(blocks.data(), offsets, random_block(random, 1, range), size, samples.data(), stride);
    for (std::size_t i = 0; i < samples.size(); ++i) {
      samples[i] = i % stride < size * offsets.size() ? samples[i] : 0;  // The margin.
    }
    return samples;
  });
}

TEST_CASE("turning blocks matches its twin", "[kernels]") {
  compare_twins(100, [](const dsp::Kernels& kernels, std::mt19937& random) {
    const auto offsets = shuffled_offsets(random);
    const int range = between(random, 1022, 1025);
    std::vector<Block> blocks(offsets.size());
    for (Block& block : blocks) block = random_block(random, -range, range);
    std::vector<Block> turned(blocks.size());
    const bool clamped =
        kernels.turn_blocks(blocks.data(), offsets, Turn::undoing(between(random, 1, 8)), turned.data());
    return std::pair(turned, clamped);
  });
}

TEST_CASE("upsampling matches its twin", "[kernels]") {
  compare_twins(200, [](const dsp::Kernels& kernels, std::mt19937& random) {
    const auto count = static_cast<std::size_t>(between(random, 1, 150));
    const auto smoothing = static_cast<dsp::Smoothing>(random() % 4);
    const auto rows = random_values<std::uint8_t>(random, 1000, 0, 255);
    std::vector<std::uint8_t> out(2 * count + dsp::row_margin);
    kernels.upsample(&rows[dsp::row_margin], &rows[500], count, smoothing, out.data());
    out.resize(smoothing <= dsp::Smoothing::both ? 2 * count : count);
    return out;
  });
}

TEST_CASE("merging matches its twin for every chroma, and stays in its row", "[kernels]") {
  compare_twins(8, [](const dsp::Kernels& kernels, std::mt19937& random) {
    const PixelFormat format = colour_formats[random() % 4];
    const auto y = random_values<std::uint8_t>(random, 512, 0, 255);
    std::vector<std::uint8_t> ramp(512);
    std::iota(ramp.begin(), ramp.end(), 0);
    std::vector<std::vector<std::uint8_t>> rows;
    for (std::size_t cr = 0; cr < 256; ++cr) {
      const std::vector<std::uint8_t> level(512, static_cast<std::uint8_t>(cr));
      kernels.merge_ycbcr({y.data(), ramp.data(), level.data()}, 256, format,
                          rows.emplace_back(256 * bytes_per_pixel(format)).data());
      kernels.merge_rgb({y.data(), ramp.data(), level.data()}, cr + 1, format,
                        rows.emplace_back((cr + 2) * bytes_per_pixel(format)).data());
    }
    return rows;
  });
}

TEST_CASE("the forward DCT is within a third of a unit of the formula", "[kernels]") {
  std::mt19937 random(1);
  for (std::size_t trial = 0; trial < 300; ++trial) {
    auto samples = random_values<std::int16_t>(random, 64, -2048, 2040);
    // The first trials drive each frequency to its largest value.
    for (std::size_t i = 0; trial < 128 && i < 64; ++i) {
      samples[i] = (basis(trial / 2, i) > 0) == (trial % 2 == 0) ? 2040 : -2048;
    }
    Block block{};
    dsp::plain_kernels.forward_dct(samples.data(), 8, nullptr, std::array{0U}, &block);
    double worst = 0;
    for (std::size_t k = 0; k < 64; ++k) {
      double exact = 0;
      for (std::size_t i = 0; i < 64; ++i) {
        exact += basis(natural_index[k], i) * samples[i] / dsp::sample_unit;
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
    dsp::plain_kernels.inverse_dct(&block, std::array{0U}, steps, static_cast<unsigned>(size), samples.data(),
                                   8);
    std::array<double, 64> means{};
    for (std::size_t i = 0; i < 4096; ++i) {
      const std::size_t k = i / 64;
      means[i % 64 / 8 * size / 8 * 8 + i % 8 * size / 8] +=
          basis(natural_index[k], i % 64) * block[k] * steps[k] * static_cast<double>(size * size) / 64;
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
