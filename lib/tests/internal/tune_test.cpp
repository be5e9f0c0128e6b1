#include <cmath>

#include "model/frame.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "tune/math.hpp"
#include "tune/model.hpp"

namespace jfif::test {
namespace {

constexpr std::array all_tunes{Tune::none, Tune::psnr, Tune::visual};

double psnr_of(const File& file, const Image& picture) {
  return psnr(decode(file).image.view(), picture.view());
}

Sampling luma_of(const File& file) {
  const auto luma = std::get<FrameHeader>(find_segment(file, "SOF0").fields).components[0];
  return {luma.horizontal_sampling, luma.vertical_sampling};
}

TEST_CASE("the logarithm and the power are near the real ones") {
  for (int i = -200; i <= 200; ++i) {
    const float x = static_cast<float>(i) / 17;
    CHECK(std::abs(tune::exp2_of(x) / std::exp2(x) - 1) < 3e-4);
    CHECK(std::abs(tune::log2_of(std::exp2(x)) - x) < 3e-4);
  }
}

TEST_CASE("a size target is met within 2%, metadata included") {
  const Image picture = make_picture(Pattern::scene, 256, 192);
  for (const Tune tune : all_tunes) {
    for (const std::size_t target : {5000U, 9000U, 20'000U}) {
      CAPTURE(tune, target);
      const File file = encode(picture.view(), {.subsampling = Subsampling::automatic,
                                                .tune = tune,
                                                .target_size = target,
                                                .metadata = {.icc_profile = make_profile(1000)}});
      CHECK(file.size() <= target);
      CHECK(file.size() >= target - target / 50);
    }
    CHECK(encode(picture.view(), {.tune = tune, .target_size = 1 << 30}).size() >=
          encode(picture.view(), {.quality = 99, .tune = tune}).size());
    CHECK(error_of([&] { return encode(picture.view(), {.tune = tune, .target_size = 300}); }) ==
          ErrorCode::unreachable_target);
  }
}

TEST_CASE("a PSNR target is just reached") {
  for (const PixelFormat format : {PixelFormat::rgb, PixelFormat::gray}) {
    const Image picture = make_picture(Pattern::scene, 200, 150, format);
    for (const Tune tune : all_tunes) {
      CAPTURE(format, tune);
      const double reached = psnr_of(
          encode(picture.view(), {.subsampling = Subsampling::automatic, .tune = tune, .target_psnr = 34}),
          picture);
      CHECK((reached >= 34 && reached < 34.1));
      CHECK(contains(message_of([&] { return encode(picture.view(), {.tune = tune, .target_psnr = 90}); }),
                     "out of reach"));
    }
  }
}

TEST_CASE("tuning for PSNR needs far fewer bytes for it") {
  for (const Pattern pattern : {Pattern::scene, Pattern::screenshot}) {
    const Image picture = make_picture(pattern, 256, 192);
    const File plain = encode(picture.view());
    const File tuned = encode(
        picture.view(),
        {.subsampling = Subsampling::automatic, .tune = Tune::psnr, .target_psnr = psnr_of(plain, picture)});
    CHECK(tuned.size() < plain.size() * 3 / 4);
  }
}

TEST_CASE("tuning keeps fine colour only where there is some, and never overrules the caller") {
  const Image noise = make_picture(Pattern::noise, 64, 64);
  const Image gray = converted(converted(noise.view(), PixelFormat::gray).view(), PixelFormat::rgb);
  for (const Tune tune : {Tune::psnr, Tune::visual}) {
    CHECK(
        luma_of(encode(noise.view(), {.quality = 95, .subsampling = Subsampling::automatic, .tune = tune})) ==
        Sampling{1, 1});
    CHECK(
        luma_of(encode(gray.view(), {.quality = 95, .subsampling = Subsampling::automatic, .tune = tune})) ==
        Sampling{2, 2});
    CHECK(luma_of(encode(noise.view(), {.quality = 95, .subsampling = Subsampling::s422, .tune = tune})) ==
          Sampling{2, 1});
  }
}

TEST_CASE("a paragraph of fine colour is found wherever it lies") {
  const Image strip = make_picture(Pattern::saturated, 1000, 72);
  for (const std::uint32_t top : {80U, 150U, 350U}) {
    Image picture(1000, 1080, PixelFormat::rgb);
    std::ranges::copy(strip.pixels, picture.view().row(top).begin());
    CHECK(luma_of(encode(picture.view(),
                         {.quality = 90, .subsampling = Subsampling::automatic, .tune = Tune::visual})) ==
          Sampling{1, 1});
  }
}

TEST_CASE("strong fine colour is kept at low qualities too") {
  Image picture(64, 64, PixelFormat::rgb);
  for (std::size_t x = 0; x < picture.pixels.size() / 3; ++x) picture.pixels[3 * x + x % 2 * 2] = 255;
  CHECK(luma_of(encode(picture.view(),
                       {.quality = 30, .subsampling = Subsampling::automatic, .tune = Tune::visual})) ==
        Sampling{1, 1});
}

TEST_CASE("luma takes back what decoders' rounding of smooth chroma does to the brightness") {
  std::mt19937 random(1);
  for (int round = 0; round < 12; ++round) {
    const std::array colour{between(random, 40, 215), between(random, 40, 215), between(random, 40, 215)};
    Image picture(144, 32, PixelFormat::rgb);
    for (std::size_t at = 0; at < picture.pixels.size(); at += 3) {
      const int grain = between(random, -12, 12);
      for (std::size_t c = 0; c < 3; ++c)
        picture.pixels[at + c] = static_cast<std::uint8_t>(colour[c] + grain + between(random, 0, 1));
    }
    for (const Subsampling subsampling :
         {Subsampling::s444, Subsampling::s422, Subsampling::s420, Subsampling::s440, Subsampling::s411}) {
      CAPTURE(colour[0], colour[1], colour[2], subsampling);
      const Image decoded =
          decode(encode(picture.view(), {.quality = 90, .subsampling = subsampling, .tune = Tune::visual}))
              .image;
      const tune::Primaries shares = tune::brightness_shares(tune::visual_model);
      float error = 0;
      for (std::size_t i = 0; i < picture.pixels.size(); ++i)
        error += shares[i % 3] * static_cast<float>(decoded.pixels[i] - picture.pixels[i]);
      CHECK(std::abs(error) / (144 * 32) < 0.1F);  // Rounding alone leaves up to half a level.
    }
  }
}

TEST_CASE("subsampled red on blue does not turn pale") {
  Image picture(64, 64, PixelFormat::rgb);
  for (std::size_t x = 0; x < picture.pixels.size() / 3; ++x)
    picture.pixels[3 * x + (x % 8 < 2 ? 0 : 2)] = 255;
  const Image decoded = decode(encode(picture.view(), {.quality = 95, .tune = Tune::visual})).image;
  int green = 0;
  for (std::size_t at = 1; at < decoded.pixels.size(); at += 3)
    green = std::max<int>(green, decoded.pixels[at]);
  CHECK(green < 64);  // Making up for all the light that is lost takes 78.
}

TEST_CASE("flat colours and skies stay true at a low quality, since that costs next to nothing") {
  using Colour = std::array<int, 3>;
  const auto [top, bottom, tolerance] =
      GENERATE(table<Colour, Colour, int>({{{255, 0, 0}, {255, 0, 0}, 3},
                                           {{255, 255, 0}, {255, 255, 0}, 3},
                                           {{114, 43, 204}, {114, 43, 204}, 3},
                                           {{60, 110, 200}, {120, 160, 215}, 6}}));
  Image picture(192, 192, PixelFormat::rgb);
  for (std::size_t i = 0; i < picture.pixels.size(); ++i) {
    const auto y = static_cast<int>(i / 3 / 192);
    picture.pixels[i] = static_cast<std::uint8_t>(top[i % 3] + (bottom[i % 3] - top[i % 3]) * y / 191);
  }
  for (const Subsampling subsampling : {Subsampling::s444, Subsampling::s420}) {
    CAPTURE(top, subsampling);
    const Image decoded =
        decode(encode(picture.view(), {.quality = 30, .subsampling = subsampling, .tune = Tune::visual}))
            .image;
    int worst = 0;
    for (std::size_t i = 0; i < picture.pixels.size(); ++i)
      worst = std::max(worst, std::abs(decoded.pixels[i] - picture.pixels[i]));
    CHECK(worst <= tolerance);
  }
}

TEST_CASE("white and black stay pure when tuned") {
  for (const int level : {0, 255}) {
    Image picture(64, 64, PixelFormat::rgb);
    std::ranges::fill(picture.pixels, level);
    for (int quality = 1; quality <= 100; quality += 9) {
      CHECK(same_pixels(decode(encode(picture.view(), {.quality = quality, .tune = Tune::visual})).image,
                        picture));
    }
  }
}

TEST_CASE("a coloured mark leaves no streak on a plain background") {
  for (const int level : {255, 128}) {
    Image picture(256, 64, PixelFormat::rgb);
    std::ranges::fill(picture.pixels, level);
    for (std::uint32_t y = 0; y < picture.height; ++y) {
      for (std::size_t x = 200; x < 202 + y / 4; ++x) picture.view().row(y)[3 * x + 2] = 0;
    }
    const Rectangle beside{241, 0, 15, 64};
    for (int quality = 20; quality < 100; quality += 7) {
      CAPTURE(level, quality);
      const Image decoded = decode(encode(picture.view(), {.quality = quality, .tune = Tune::visual})).image;
      CHECK(same_pixels(cropped(decoded.view(), beside), cropped(picture.view(), beside)));
    }
  }
}

TEST_CASE("a strip of detail is coded alike wherever it lies in a blank picture") {
  const Image strip = make_picture(Pattern::scene, 128, 16);
  std::vector<double> errors;
  for (std::uint32_t top = 16; top < 144; top += 16) {
    Image picture(128, 512, PixelFormat::rgb);
    std::ranges::fill(picture.pixels, 128);
    std::ranges::copy(strip.pixels, picture.view().row(top).begin());
    errors.push_back(psnr_of(encode(picture.view(), {.tune = Tune::visual}), picture));
  }
  CHECK(std::ranges::max(errors) - std::ranges::min(errors) < 0.2);
}

TEST_CASE("a PSNR target that only full chroma reaches says so") {
  const Image picture = make_picture(Pattern::noise, 32, 32);
  const auto refusal = [&](double psnr) {
    return message_of([&] { return encode(picture.view(), {.target_psnr = psnr}); });
  };
  CHECK(contains(refusal(30), "4:4:4 reaches it"));
  CHECK((contains(refusal(90), "out of reach") && !contains(refusal(90), "4:4:4")));
}

}  // namespace
}  // namespace jfif::test
