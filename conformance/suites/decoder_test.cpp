// Our decoder on libjpeg-turbo's files.
#include <cmath>

#include "suites/judge.hpp"

namespace jfif::test {
namespace {

void require_same_as_oracle(const File& file, unsigned threads = 1) {
  REQUIRE(same_pixels(decode(file, {.strict = true, .threads = threads}).image, oracle::decode(file)));
  REQUIRE(std::ranges::count(check(file), Severity::violation, &Finding::severity) == 0);
}

TEST_CASE("every small size and sampling decodes to the same pixels") {
  const Image whole = make_picture(Pattern::noise, 36, 36);
  for (std::uint32_t i = 0; i < 36 * 36; ++i) {
    const Image picture = cropped(whole.view(), {0, 0, i % 36 + 1, i / 36 + 1});
    for (const Subsampling subsampling : all_subsamplings) {
      CAPTURE(picture.width, picture.height, subsampling);
      require_same_as_oracle(oracle::encode(picture.view(), {.quality = static_cast<int>(i % 100 + 1),
                                                             .sampling = {oracle::luma_sampling(subsampling)},
                                                             .progressive = i % 7 == 0}));
    }
  }
}

TEST_CASE("any sampling factors decode to the same pixels, in one scan or several") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const Sampling most{static_cast<std::uint32_t>(between(random, 1, 4)),
                        static_cast<std::uint32_t>(between(random, 1, 4))};
    const auto divisor_of = [&](std::uint32_t number) {
      const auto candidate = static_cast<std::uint32_t>(between(random, 1, 4));
      return number % candidate == 0 ? candidate : 1;
    };
    oracle::Settings settings{
        .sampling = {}, .optimize = trial % 2 == 0, .restart_interval = static_cast<unsigned>(trial % 4)};
    for (int c = 0; c < 3; ++c) {
      settings.sampling.push_back(
          c == trial % 3 ? most : Sampling{divisor_of(most.horizontal), divisor_of(most.vertical)});
    }
    const bool fits_one_scan =
        settings.sampling[0].blocks() + settings.sampling[1].blocks() + settings.sampling[2].blocks() <= 10;
    settings.scan_for_each_component = !fits_one_scan || trial % 5 == 0;
    settings.progressive = !settings.scan_for_each_component && trial % 5 == 1;
    CAPTURE(trial);
    const Image picture = make_picture(Pattern::noise, static_cast<std::uint32_t>(between(random, 1, 300)),
                                       static_cast<std::uint32_t>(between(random, 1, 70)));
    const File file = oracle::encode(picture.view(), settings);
    require_same_as_oracle(file);
    require_same_as_oracle(transform(file).file);
    REQUIRE(same_pixels(decode(transform(file).file).image, decode(file).image));
  }
}

TEST_CASE("large files of every kind decode to the same pixels, on lanes and threads") {
  for (const Pattern pattern : {Pattern::flat, Pattern::scene, Pattern::saturated, Pattern::noise}) {
    const Image picture = make_picture(pattern, 900, 600);
    for (const oracle::Settings& settings :
         std::vector<oracle::Settings>{{.quality = 100},
                                       {.sampling = {}, .keep_rgb = true},
                                       {.sampling = {}, .optimize = true, .keep_rgb = true},
                                       {.scan_for_each_component = true},
                                       {.quality = 2, .wide_steps = true},
                                       {.quality = 97, .progressive = true},
                                       {.progressive = true, .restart_interval = 11}}) {
      CAPTURE(pattern, settings.quality, settings.keep_rgb, settings.progressive);
      const File file = oracle::encode(picture.view(), settings);
      require_same_as_oracle(file, 1);
      require_same_as_oracle(file, 2);
    }
  }
}

TEST_CASE("scaled decoding is within 45 dB of libjpeg-turbo's") {
  for (const Pattern pattern : {Pattern::scene, Pattern::saturated, Pattern::screenshot}) {
    for (const Subsampling subsampling : all_subsamplings) {
      for (const std::uint32_t width : {1U, 9U, 301U}) {
        const File file =
            oracle::encode(make_picture(pattern, width, 83).view(),
                           {.sampling = {oracle::luma_sampling(subsampling)}, .progressive = width == 9});
        for (const Scale scale : {Scale::half, Scale::quarter, Scale::eighth}) {
          CAPTURE(pattern, subsampling, width, scale);
          CHECK(psnr(decode(file, {.scale = scale}).image.view(),
                     oracle::decode(file, oracle::Warnings::are_errors, scale).view()) >= 45);
        }
      }
    }
  }
}

TEST_CASE("a progressive file that is cut off gives what its scans hold, as damage") {
  const Image picture = make_picture(Pattern::scene, 64, 64);
  const File file = oracle::encode(picture.view(), {.progressive = true});
  for (const std::size_t into : {0U, 11U}) {
    double previous = 15;
    for (std::size_t nth = 1; nth < 10; ++nth) {
      const Decoded decoded =
          decode(spliced(file, find_segment(file, "SOS", nth).offset + into, file.size()));
      CHECK(std::ranges::any_of(decoded.warnings, &Warning::is_damage));
      const double reached = psnr(decoded.image.view(), picture.view());
      CHECK(reached > std::exchange(previous, reached) - 1);
    }
  }
}

TEST_CASE("a progression that ends before all bits are sent is smoothed as libjpeg-turbo does") {
  for (const Sampling luma : {Sampling{1, 1}, Sampling{2, 2}}) {
    for (const std::uint32_t side : {8U, 17U, 40U, 100U}) {
      const File file = oracle::encode(make_picture(Pattern::scene, side + 7, side).view(),
                                       {.sampling = {luma}, .progressive = true});
      for (std::size_t nth = 1; nth < 10; ++nth) {
        CAPTURE(luma.blocks(), side, nth);
        const File early = spliced(file, find_segment(file, "SOS", nth).offset, file.size(), {0xFF, 0xD9});
        // Its releases differ at the edges.
        REQUIRE(psnr(decode(early, {.strict = true}).image.view(), oracle::decode(early).view()) >=
                (oracle::is_release_2_1() ? INFINITY : 25));
      }
    }
  }
}

}  // namespace
}  // namespace jfif::test
