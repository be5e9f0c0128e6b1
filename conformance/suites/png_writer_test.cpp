// Our own deflate and filters, judged by stb_image and by libpng.
#include <jfif/extras/picture.hpp>
#include <jfif/extras/picture_writer.hpp>

#include "support/catch.hpp"
#include "support/corpus.hpp"
#include "support/stb.hpp"

namespace jfif::test {
namespace {

File png_of(const Image& picture, unsigned threads = 1, std::uint32_t band = UINT32_MAX) {
  File file;
  const auto append = [&](std::span<const std::uint8_t> bytes) {
    file.insert(file.end(), bytes.begin(), bytes.end());
  };
  extras::PictureWriter writer(append, extras::Format::png, {picture.width, picture.height}, picture.format,
                               {}, threads);
  for (std::uint32_t y = 0, rows = 0; y < picture.height; y += rows) {
    rows = std::min(band, picture.height - y);
    writer.write_rows({picture.view().row(y).data(), picture.width, rows, picture.stride(), picture.format});
  }
  return file;
}

void require_reads_back_as(const File& file, const Image& picture) {
  REQUIRE(same_pixels(stb::decode(file, picture.format), picture));
  extras::Input input(file);
  extras::Picture read(input, {});
  REQUIRE(same_pixels(read.read_all(), picture));
  REQUIRE(read.remarks().warnings.empty());
}

TEST_CASE("PNG files of any shape and content read back") {
  for (const Pattern pattern :
       {Pattern::flat, Pattern::noise, Pattern::saturated, Pattern::scene, Pattern::screenshot}) {
    for (const Size size :
         {Size{1, 1}, Size{1, 70}, Size{2, 3}, Size{87, 1}, Size{263, 131}, Size{11'000, 3}}) {
      for (const PixelFormat format : {PixelFormat::gray, PixelFormat::rgb}) {
        CAPTURE(pattern, size.width, size.height, format);
        const Image picture = make_picture(pattern, size.width, size.height, format);
        require_reads_back_as(png_of(picture), picture);
      }
    }
  }
}

TEST_CASE("a PNG file with very rare bytes has no code that is too long") {
  Image picture(1024, 500, PixelFormat::gray);
  std::mt19937 random(1);
  for (std::uint8_t& sample : picture.pixels) {
    sample = static_cast<std::uint8_t>(random() % 8 +
                                       8 * static_cast<unsigned>(std::countr_zero(random() | 1U << 30)));
  }
  require_reads_back_as(png_of(picture), picture);
}

TEST_CASE("a PNG file is the same on any threads and in any bands") {
  const Image picture = make_picture(Pattern::scene, 1200, 700);
  const File file = png_of(picture);
  require_reads_back_as(file, picture);
  CHECK((png_of(picture, 2, 37) == file && png_of(picture, 9, 500) == file));
}

// The bounds are 5% over what libpng 1.6.39 writes at zlib's level 2.
TEST_CASE("PNG files are about as small as libpng's") {
  const auto size_after_jpeg = [](const Image& picture) {
    return png_of(decode(encode(picture.view())).image).size();
  };
  CHECK(size_after_jpeg(corpus::read_png(JFIF_SOURCE_DIR "/testdata/coffee.png")) < 415078 * 105 / 100);
  CHECK(size_after_jpeg(make_picture(Pattern::screenshot, 960, 540)) < 375762 * 105 / 100);
}

TEST_CASE("short rows do not keep a flat PNG file from shrinking") {
  const Image strip = make_picture(Pattern::flat, 1, 65500);
  CHECK(png_of(strip).size() < strip.pixels.size() / 100);
}

}  // namespace
}  // namespace jfif::test
