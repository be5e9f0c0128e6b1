// A new size, while decoding and while encoding.
#include "support/catch.hpp"
#include "support/files.hpp"

namespace jfif::test {
namespace {

TEST_CASE("decoding to a size gives the formula's pixels, smaller or larger") {
  for (const Pattern pattern : {Pattern::scene, Pattern::screenshot}) {
    const File file = encode(make_picture(pattern, 203, 131).view());
    for (const PixelFormat format : {PixelFormat::gray, PixelFormat::rgb, PixelFormat::argb}) {
      const Image whole = decode(file, {.format = format}).image;
      for (const Size size :
           {Size{202, 131}, Size{150, 97}, Size{31, 20}, Size{203, 1}, Size{1, 400}, Size{511, 300}}) {
        CAPTURE(pattern, format, size.width, size.height);
        const Image resized = decode(file, {.format = format, .size = size}).image;
        CHECK(largest_error(resized, lanczos_resized(whole, size)) <= 2);
        CHECK(psnr(resized.view(), lanczos_resized(whole, size).view()) > 60);
      }
    }
  }
}

TEST_CASE("shrinking by way of the DCT stays near the formula, for any part and turn") {
  const File file = scene_file(1003, 757);
  for (const DecodeOptions& part :
       std::vector<DecodeOptions>{{}, {.crop = Rectangle{5, 13, 739, 641}, .orientation = 7}}) {
    const Image whole = decode(file, part).image;
    for (const std::uint32_t ratio : {7U, 8U, 15U, 16U, 31U, 32U, 40U}) {
      DecodeOptions options = part;
      options.size = {whole.width / ratio, whole.height / ratio};
      CAPTURE(ratio);
      CHECK(psnr(decode(file, options).image.view(), lanczos_resized(whole, *options.size).view()) > 48);
    }
  }
}

TEST_CASE("a flat picture stays exactly flat, and nothing beside a region leaks into it") {
  Image picture = make_picture(Pattern::noise, 640, 320, PixelFormat::gray);
  for (std::uint32_t y = 64; y < 256; ++y) std::ranges::fill(picture.view().row(y).subspan(64, 512), 200);
  const File file = encode(picture.view(), {.quality = 100});
  for (const Size size : {Size{1, 1}, Size{3, 1000}, Size{100, 41}, Size{13, 5}, Size{1500, 200}}) {
    const File pixels = decode(file, {.crop = Rectangle{67, 65, 505, 190}, .size = size}).image.pixels;
    CHECK(std::ranges::count(pixels, 200) == std::ssize(pixels));
  }
}

TEST_CASE("encoding to a size encodes the resized pixels") {
  const Image picture = make_picture(Pattern::scene, 203, 131, PixelFormat::bgr);
  for (const Size size : {Size{64, 41}, Size{5, 3}, Size{300, 200}}) {
    for (const Tune tune : {Tune::none, Tune::psnr}) {
      const File file = encode(
          picture.view(), {.quality = 100, .subsampling = Subsampling::s444, .tune = tune, .size = size});
      CHECK(psnr(decode(file, {.format = PixelFormat::bgr}).image.view(),
                 lanczos_resized(picture, size).view()) > 47);
    }
  }
  CHECK((encode(picture.view(), {.fit = Size{999, 999}}) == encode(picture.view())));
  CHECK(read_header(encode(make_picture(Pattern::flat, 70'000, 2).view(), {.fit = Size{700, 700}})).width ==
        700);
}

TEST_CASE("fitting keeps the proportions and never enlarges") {
  CHECK(fitted({4000, 3000}, {1600, 1600}) == Size{1600, 1200});
  CHECK(fitted({3000, 4000}, {1600, 900}) == Size{675, 900});
  CHECK(fitted({40, 30}, {1600, 1600}) == Size{40, 30});
  CHECK(fitted({60000, 1}, {100, UINT32_MAX}) == Size{100, 1});
  const Header header = read_header(scene_file(40, 30), {.fit = Size{15, 40}, .orientation = 6});
  CHECK((header.width == 15 && header.height == 20));
}

TEST_CASE("an empty or outlying size is refused with the picture's") {
  const Image picture = make_picture(Pattern::flat, 40, 30);
  const File file = encode(picture.view());
  for (const Size size : {Size{0, 5}, Size{5, 0}, Size{max_side + 1, 1}}) {
    CHECK(contains(message_of([&] { return decode(file, {.size = size}); }), "40x30 picture"));
    CHECK(contains(message_of([&] { return encode(picture.view(), {.size = size}); }), "40x30 picture"));
  }
  CHECK(contains(message_of([&] { return decode(file, {.fit = Size{}}); }), "40x30 picture"));
  CHECK(error_of([&] { return decode(file, {.size = Size{60'000, 60'000}}); }) == ErrorCode::limit_exceeded);
  CHECK(error_of([&] {
          return decode(file, {.size = Size{1, 1}, .fit = Size{1, 1}});
        }) == ErrorCode::invalid_argument);
}

}  // namespace
}  // namespace jfif::test
