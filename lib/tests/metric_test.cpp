#include <jfif/jfif.h>

#include <cmath>

#include "support/catch.hpp"
#include "support/files.hpp"

namespace jfif::test {
namespace {

/// Ramps and checks, and a copy with errors of up to 6.
std::pair<Image, Image> formula_pair(Size size) {
  Image original(size.width, size.height, PixelFormat::rgb);
  Image distorted = original;
  for (std::size_t i = 0; i < original.pixels.size(); ++i) {
    const std::size_t c = i % 3;
    const std::size_t x = i / 3 % size.width;
    const std::size_t y = i / 3 / size.width;
    const std::size_t value = (x * (3 + c) + y * (7 - 2 * c) + (x / 5 + y / 3) % 2 * 60) % 200 + 20;
    original.pixels[i] = static_cast<std::uint8_t>(value);
    distorted.pixels[i] = static_cast<std::uint8_t>(value + (x * y + x / 4 * c + y / 8) % 13 - 6);
  }
  return {original, distorted};
}

double score_between(const Image& original, const Image& distorted) {
  return ssimulacra2(original.view(), distorted.view()).value();
}

double score_of_file(const File& file, const Image& original) {
  return score_between(original, decode(file).image);
}

TEST_CASE("SSIMULACRA 2 follows its definition at odd sizes, with few scales and across panels") {
  // From the published formulas in double precision, on whole planes, with five blurs and all 108 terms.
  for (const auto& [size, expected] : std::initializer_list<std::pair<Size, double>>{{{8, 8}, 93.886},
                                                                                     {{15, 9}, 94.055},
                                                                                     {{37, 61}, 61.655},
                                                                                     {{9, 300}, 94.129},
                                                                                     {{1601, 17}, 88.312},
                                                                                     {{803, 131}, 86.251}}) {
    const auto [original, distorted] = formula_pair(size);
    const double score = score_between(original, distorted);
    CAPTURE(size.width, score);
    CHECK(std::abs(score - expected) < 0.02);
    CHECK(score_between(distorted, original) != score);
    CHECK(score_between(original, original) == 100);
  }
}

TEST_CASE("SSIMULACRA 2 is the same in any pixel format and row order") {
  auto [original, distorted] = formula_pair({37, 21});
  const double expected = score_between(original, distorted);
  for (const PixelFormat format : colour_formats) {
    CHECK(score_between(converted(original.view(), format), distorted) == expected);
    CHECK(score_between(original, converted(distorted.view(), format)) == expected);
  }
  const Image gray = converted(distorted.view(), PixelFormat::gray);
  CHECK(score_between(original, gray) == score_between(original, converted(gray.view(), PixelFormat::rgb)));

  const Image flipped = oriented(original.view(), 4);
  const ImageView bottom_up{flipped.view().row(20).data(), 37, 21, -flipped.stride(), PixelFormat::rgb};
  CHECK(ssimulacra2(bottom_up, distorted.view()) == expected);
}

TEST_CASE("SSIMULACRA 2 says what it cannot measure") {
  const Image narrow = make_picture(Pattern::scene, 7, 40);
  const Image wider = make_picture(Pattern::scene, 8, 40);
  CHECK(!ssimulacra2(narrow.view(), narrow.view()));
  CHECK(contains(message_of([&] { return score_between(wider, narrow); }),
                 "is 8x40, and the distorted picture is 7x40"));
  CHECK(contains(message_of([&] { return score_between(wider, make_cmyk(8, 40)); }), "CMYK"));
  CHECK(error_of([&] {
          return ssimulacra2(wider.view(), {nullptr, 8, 40, 24});
        }) == ErrorCode::invalid_argument);
}

TEST_CASE("a SSIMULACRA 2 target is just reached, and implies visual tuning") {
  const Image picture = make_picture(Pattern::scene, 160, 136);
  const auto check_reaches = [](const File& file, const Image& original, double target) {
    const double score = score_of_file(file, original);
    CAPTURE(target, score);
    CHECK((score >= target && score < target + 1));
  };
  for (const double target : {50, 80}) {
    check_reaches(
        encode(picture.view(), {.subsampling = Subsampling::automatic, .target_ssimulacra2 = target}),
        picture, target);
  }
  const File implied = encode(picture.view(), {.target_ssimulacra2 = 60});
  CHECK((implied == encode(picture.view(), {.tune = Tune::visual, .target_ssimulacra2 = 60})));

  QuantizationSteps flat{};
  flat.fill(16);
  const File own = encode(picture.view(), {.quantization_tables = {flat}, .target_ssimulacra2 = 60});
  check_reaches(own, picture, 60);
  const auto steps = find_segment(own, "DQT").payload.subspan(1, 64);
  CHECK(std::ranges::max(steps) - std::ranges::min(steps) <= 1);
}

TEST_CASE("a SSIMULACRA 2 target keeps the colour of a plain background") {
  for (const auto colour : {std::array{245, 235, 215}, std::array{30, 90, 200}, std::array{201, 77, 31}}) {
    Image picture(128, 128, PixelFormat::rgb);
    for (std::size_t i = 0; i < picture.pixels.size(); ++i)
      picture.pixels[i] = static_cast<std::uint8_t>(colour[i % 3]);
    const Image decoded = decode(encode(picture.view(), {.target_ssimulacra2 = 50})).image;
    for (std::size_t i = 0; i < 3; ++i) CHECK(std::abs(decoded.pixels[i] - colour[i]) <= 3);
  }
}

TEST_CASE("a SSIMULACRA 2 target takes the subsampling that gives the smaller file") {
  const Image picture = make_picture(Pattern::noise, 128, 128);
  const auto size_with = [&](Subsampling subsampling) {
    return encode(picture.view(), {.subsampling = subsampling, .target_ssimulacra2 = 40}).size();
  };
  CHECK(size_with(Subsampling::automatic) <
        std::min(size_with(Subsampling::s420), size_with(Subsampling::s444)) * 21 / 20);
}

TEST_CASE("a SSIMULACRA 2 target is measured after resizing and making gray") {
  const Image picture = make_picture(Pattern::scene, 160, 160, PixelFormat::abgr);
  EncodeOptions options{.quality = 100, .gray = true, .fit = Size{120, 120}};
  const Image nearly_exact = decode(encode(picture.view(), options)).image;
  options.target_ssimulacra2 = 70;
  CHECK(std::abs(score_of_file(encode(picture.view(), options), nearly_exact) - 70.5) < 2);
}

TEST_CASE("a score that only full chroma reaches is reached, or the error says so") {
  const Image noise = make_picture(Pattern::noise, 40, 40);
  QuantizationSteps flat{};
  flat.fill(16);
  for (const std::vector<QuantizationSteps>& tables : {std::vector<QuantizationSteps>{}, {flat}}) {
    EncodeOptions options{.quantization_tables = tables, .target_ssimulacra2 = 85};
    CHECK(contains(message_of([&] { return encode(noise.view(), options); }), "4:4:4 reaches it"));
    options.subsampling = Subsampling::automatic;
    CHECK(score_of_file(encode(noise.view(), options), noise) >= 85);
  }
}

TEST_CASE("a SSIMULACRA 2 target that cannot be is refused with its cause") {
  const Image picture = make_picture(Pattern::scene, 24, 24);
  const auto refusal = [](const Image& source, const EncodeOptions& options) {
    return message_of([&] { return encode(source.view(), options); });
  };
  for (const double target : {0.0, 100.0, -5.0, double{NAN}, double{INFINITY}}) {
    CHECK(contains(refusal(picture, {.target_ssimulacra2 = target}), "over 0 and under 100"));
  }
  CHECK(contains(refusal(picture, {.target_ssimulacra2 = 99.99}), "out of reach: even quality 100 gives"));
  CHECK(contains(refusal(picture, {.target_psnr = 30, .target_ssimulacra2 = 70}), "only one target"));
  CHECK(contains(refusal(picture, {.fit = Size{7, 7}, .target_ssimulacra2 = 70}), "is 7x7"));
  CHECK(contains(refusal(make_cmyk(24, 24), {.target_ssimulacra2 = 70}), "CMYK"));
  const YuvImage planes = decode_yuv(scene_file(24, 24)).image;
  CHECK(contains(message_of([&] { return encode_yuv(planes.view(), {.target_ssimulacra2 = 70}); }), "YUV"));
}

TEST_CASE("the C API scores, and takes a target unless its struct is from before them") {
  auto [original, distorted] = formula_pair({37, 21});
  jfif_image first{original.pixels.data(), 37, 21, original.stride(), JFIF_RGB};
  const jfif_image second{distorted.pixels.data(), 37, 21, distorted.stride(), JFIF_RGB};
  double score = 0;
  CHECK(jfif_ssimulacra2(&first, &second, 0, &score, nullptr) == JFIF_OK);
  CHECK(score == score_between(original, distorted));
  CHECK(jfif_ssimulacra2(&first, &second, 0, nullptr, nullptr) == JFIF_INVALID_ARGUMENT);

  jfif_encode_options options = JFIF_ENCODE_OPTIONS_INIT;
  options.target_ssimulacra2 = 70;
  const auto encoded = [&] {
    std::uint8_t* memory = nullptr;
    std::size_t size = 0;
    REQUIRE(jfif_encode(&first, &options, &memory, &size, nullptr) == JFIF_OK);
    File file(memory, memory + size);
    jfif_free(memory);
    return file;
  };
  CHECK((encoded() ==
         encode(original.view(), {.subsampling = Subsampling::automatic, .target_ssimulacra2 = 70})));
  options.size = offsetof(jfif_encode_options, target_ssimulacra2);
  CHECK((encoded() == encode(original.view())));

  first.height = 7;
  jfif_error error{};
  CHECK(jfif_ssimulacra2(&first, &first, 0, &score, &error) == JFIF_INVALID_ARGUMENT);
  CHECK(contains(error.message, "8x8"));
}

}  // namespace
}  // namespace jfif::test
