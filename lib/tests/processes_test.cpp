// Progressive, CMYK and YCCK pixels, with neither an oracle nor a corpus.
#include <cmath>

#include "support/catch.hpp"
#include "support/drawings.hpp"
#include "support/files.hpp"

namespace jfif::test {
namespace {

TEST_CASE("every coding process gives the formula's planes, at any sampling") {
  for (const std::vector<Drawing::Factors>& factors :
       std::vector<std::vector<Drawing::Factors>>{{{}},
                                                  {{}, {}, {}},
                                                  {{2, 2}, {}, {}},
                                                  {{4, 2}, {}, {}},
                                                  {{1, 1}, {2, 1}, {1, 3}},
                                                  {{3, 1}, {2, 1}, {}}}) {
    const Drawing drawing({75, 53}, factors);
    for (const File& file :
         {drawing.sequential(), drawing.scan_for_each_component(), drawing.progressive()}) {
      const YuvImage image = decode_yuv(file, {.strict = true}).image;
      for (std::size_t c = 0; c < factors.size(); ++c) {
        CHECK(largest_error(image.planes[c], drawing.plane(c)) <= 1);
      }
      CHECK(same_pixels(decode(file).image, decode(drawing.sequential()).image));
    }
  }
}

TEST_CASE("CMYK and YCCK files give the formula's inks, and those give the colours") {
  for (const bool is_ycck : {false, true}) {
    const Drawing drawing({45, 19}, {{}, {}, {}, {}}, is_ycck ? 2 : 0);
    const std::array planes{drawing.plane(0), drawing.plane(1), drawing.plane(2), drawing.plane(3)};
    Image expected(45, 19, PixelFormat::cmyk);
    for (std::size_t i = 0; i < expected.pixels.size(); ++i) {
      const auto sample = [&](std::size_t c) { return planes[c].pixels[i / 4]; };
      const double cb = sample(1) - 128;
      const double cr = sample(2) - 128;
      const std::array colour{1.402 * cr, -0.344136 * cb - 0.714136 * cr, 1.772 * cb};  // T.871 7
      expected.pixels[i] =
          is_ycck && i % 4 != 3
              ? static_cast<std::uint8_t>(255 - std::clamp(std::lround(sample(0) + colour[i % 4]), 0L, 255L))
              : sample(i % 4);
    }
    for (const File& file : {drawing.sequential(), drawing.progressive()}) {
      const Image inks = decode(file, {.format = PixelFormat::cmyk, .strict = true}).image;
      CHECK(largest_error(inks, expected) <= (is_ycck ? 3 : 1));
      Image colours(45, 19, PixelFormat::rgb);
      for (std::size_t i = 0; i < colours.pixels.size(); ++i) {
        colours.pixels[i] = static_cast<std::uint8_t>(
            std::lround(inks.pixels[i / 3 * 4 + i % 3] * inks.pixels[i / 3 * 4 + 3] / 255.0));
      }
      CHECK(same_pixels(decode(file).image, colours));
      CHECK(error_of([&] { return decode_yuv(file); }) == ErrorCode::invalid_argument);
    }
  }
}

// conformance/suites/smoothing_test.cpp shows that the smoothed pixels are libjpeg-turbo 2.1's.
TEST_CASE(
    "subsampled YCCK and an unfinished progression give the same pixels on every CPU and thread count") {
  const Drawing drawing({803, 637}, {{2, 2}, {}, {}, {2, 2}}, 2);
  const File progressive = drawing.progressive();
  const File unfinished =
      spliced(progressive, find_segment(progressive, "SOS", 3).offset, progressive.size(), {0xFF, 0xD9});
  for (const unsigned threads : {1U, 2U}) {
    CHECK(digest_of(decode(drawing.sequential(), {.threads = threads}).image.pixels) == 3387350720U);
    CHECK(digest_of(decode(progressive, {.threads = threads}).image.pixels) == 3387350720U);
    CHECK(digest_of(decode(unfinished, {.threads = threads}).image.pixels) == 2185133044U);
  }
}

TEST_CASE("CMYK pixels come back from a file, at every subsampling") {
  const Image inks = make_cmyk(141, 37);
  for (const Subsampling subsampling : all_subsamplings) {
    const File file = encode(
        inks.view(),
        {.quality = 100, .subsampling = subsampling, .metadata = {.icc_profile = make_profile(300, "CMYK")}});
    const Header header = read_header(file);
    CHECK((header.colour_space == ColourSpace::ycck && header.cmyk_profile == make_profile(300, "CMYK")));
    CHECK(decode(file, {.format = PixelFormat::cmyk}).metadata.icc_profile == header.cmyk_profile);
    CHECK(decode(file).metadata.icc_profile.empty());
    CHECK(psnr(decode(file, {.format = PixelFormat::cmyk}).image.view(), inks.view()) >
          (subsampling == Subsampling::s444 ? 46 : 34));
  }
  const double reached =
      psnr(decode(encode(inks.view(), {.target_psnr = 33}), {.format = PixelFormat::cmyk}).image.view(),
           inks.view());
  CHECK((reached >= 33 && reached < 33.2));
  CHECK(error_of([&] { return encode(inks.view(), {.tune = Tune::visual}); }) == ErrorCode::invalid_argument);
  CHECK(error_of([&] { return encode(inks.view(), {.gray = true}); }) == ErrorCode::invalid_argument);
}

}  // namespace
}  // namespace jfif::test
