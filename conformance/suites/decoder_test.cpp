// Our decoder on libjpeg-turbo's files.
#include <cmath>

#include "suites/judge.hpp"
#include "support/drawings.hpp"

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
                                                             .sampling = {luma_sampling(subsampling)},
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

TEST_CASE("arithmetic codes give the same pixels, and any codes the same coefficients") {
  for (std::uint32_t trial = 0; trial < 120; ++trial) {
    CAPTURE(trial);
    const std::uint32_t side = trial % 13 == 0 ? 700 : 1 + trial;
    const Image picture = make_picture(static_cast<Pattern>(trial / 2 % 5), side + 7, side,
                                       trial % 11 == 0 ? PixelFormat::gray : PixelFormat::rgb);
    const File file = oracle::encode(picture.view(), {.quality = static_cast<int>(100 - trial * 7 % 100),
                                                      .sampling = {{1 + trial / 3 % 4, 1 + trial / 5 % 2}},
                                                      .progressive = trial % 3 == 1,
                                                      .restart_interval = trial % 7 < 4 ? 0 : trial % 7 - 3,
                                                      .arithmetic = trial % 2 == 0});
    require_same_as_oracle(file);
    const Coefficients found = read_coefficients(file, {.threads = 1 + trial % 4 / 2});
    REQUIRE((found.components == oracle::read_coefficients(file)));
    REQUIRE((found.components == oracle::read_coefficients(write_coefficients(found))));
  }
}

// Their scans end in long runs of zeros, which the encoder leaves out, or have no data at all.
TEST_CASE("flat, graded and tiled pictures are whole with arithmetic codes") {
  for (std::uint32_t trial = 0; trial < 240; ++trial) {
    CAPTURE(trial);
    Image picture = tiled(make_picture(Pattern::saturated, 1 + trial % 8, 8, PixelFormat::gray, trial).view(),
                          {256, 256});
    for (std::size_t i = 0; trial % 3 != 0 && i < picture.pixels.size(); ++i) {
      picture.pixels[i] = static_cast<std::uint8_t>(trial % 3 == 1 ? (trial % 4 < 2 ? i / 256 : 255 - i % 256)
                                                                   : trial / 6 + 108);
    }
    require_same_as_oracle(oracle::encode(
        picture.view(),
        {.quality = static_cast<int>(50 + trial % 47), .progressive = trial % 2 == 0, .arithmetic = true}));
  }
}

TEST_CASE("arithmetic data that ends early at EOI is damage, wherever it ends") {
  const File file = oracle::encode(make_picture(Pattern::noise, 96, 96).view(), {.arithmetic = true});
  for (std::size_t size = file.size() / 4; size < file.size() / 2; ++size) {
    CAPTURE(size);
    REQUIRE(verdict_of(check(spliced(file, size, file.size(), {0xFF, 0xD9}))) == Verdict::damaged);
  }
}

TEST_CASE("the drawings that stand in for a corpus have the arithmetic codes that libjpeg-turbo reads") {
  const Drawing drawing({75, 53}, {{2, 2}, {}, {}});
  for (const DrawnCoding coding : {DrawnCoding{true}, DrawnCoding{true, 3, 2, 5, 20}}) {
    for (const File& file : {drawing.sequential(coding), drawing.progressive(coding)}) {
      CHECK((oracle::read_coefficients(file) ==
             std::vector{drawing.component(0), drawing.component(1), drawing.component(2)}));
    }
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

TEST_CASE("a region of a file with a scan for each component is whole on threads") {
  const File file = oracle::encode(make_picture(Pattern::scene, 1100, 900).view(),
                                   {.quality = 95, .sampling = {}, .scan_for_each_component = true});
  const Image whole = oracle::decode(file);
  for (std::uint32_t bottom = 500; bottom < 900; bottom += 57) {
    CAPTURE(bottom);
    const Rectangle area{30, bottom - 400, 500, 400};
    REQUIRE(same_pixels(decode(file, {.threads = 2, .crop = area}).image, cropped(whole.view(), area)));
  }
}

TEST_CASE("scaled decoding is within 45 dB of libjpeg-turbo's") {
  for (const Pattern pattern : {Pattern::scene, Pattern::saturated, Pattern::screenshot}) {
    for (const Subsampling subsampling : all_subsamplings) {
      for (const std::uint32_t width : {1U, 9U, 301U}) {
        const File file =
            oracle::encode(make_picture(pattern, width, 83).view(),
                           {.sampling = {luma_sampling(subsampling)}, .progressive = width == 9});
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

TEST_CASE("CMYK and YCCK files decode to the same inks, and ours open") {
  const Image inks = make_cmyk(203, 61);
  for (const Sampling luma : {Sampling{1, 1}, Sampling{2, 1}, Sampling{2, 2}}) {
    for (const int kind : {0, 1, 2, 3}) {
      const File file = oracle::encode(
          inks.view(), {.sampling = {luma, {}, {}, luma}, .progressive = kind >= 2, .ycck = kind % 2 == 1});
      require_same_as_oracle(file);
      CHECK(same_pixels(decode(file, {.format = PixelFormat::cmyk}).image, oracle::decode_cmyk(file)));
    }
  }
  for (const Subsampling subsampling : all_subsamplings) {
    const File ours = encode(inks.view(), {.subsampling = subsampling});
    const Sampling luma = luma_sampling(subsampling);
    const File theirs = oracle::encode(inks.view(), {.sampling = {luma, {}, {}, luma}, .ycck = true});
    require_same_as_oracle(ours);
    CHECK(psnr(oracle::decode_cmyk(ours).view(), inks.view()) >
          psnr(oracle::decode_cmyk(theirs).view(), inks.view()) - 0.05);
    CHECK(ours.size() <= theirs.size() + theirs.size() / 100);
  }
}

TEST_CASE("planes are libjpeg-turbo's, and a file made from planes is no larger and no worse") {
  for (const Subsampling subsampling : all_subsamplings) {
    for (const Size size : {Size{1, 1}, Size{33, 19}, Size{320, 240}}) {
      CAPTURE(subsampling, size.width);
      const File file = oracle::encode(
          make_picture(Pattern::scene, size.width, size.height).view(),
          {.quality = 98, .sampling = {luma_sampling(subsampling)}, .progressive = size.width == 33});
      const YuvImage ours = decode_yuv(file).image;
      std::array<Image, 3> padded;
      MutablePlanes planes{};
      for (std::size_t c = 0; c < 3; ++c) {
        padded[c] = Image(size.width + 3, size.height + 1, PixelFormat::gray);
        planes[c] = {.data = padded[c].pixels.data(), .stride = padded[c].stride()};
      }
      oracle::decode_yuv_into(file, planes, size);
      for (std::size_t c = 0; c < 3; ++c) {
        CHECK(same_pixels(ours.planes[c],
                          cropped(padded[c].view(), {0, 0, ours.planes[c].width, ours.planes[c].height})));
      }
      const File again = encode_yuv(ours.view());
      const Image pixels = judged(again);
      if (size.width != 320) continue;
      File theirs(1 << 20);
      theirs.resize(oracle::encode_yuv_into(ours.view(), 85, theirs));
      CHECK(again.size() <= theirs.size() + theirs.size() / 100);
      CHECK(psnr(pixels.view(), decode(file).image.view()) >
            psnr(decode(theirs).image.view(), decode(file).image.view()) - 0.05);
    }
  }
}

}  // namespace
}  // namespace jfif::test
