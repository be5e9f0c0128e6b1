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
      options.draft = true;
      CAPTURE(ratio);
      CHECK(psnr(decode(file, options).image.view(), lanczos_resized(whole, *options.size).view()) > 48);
    }
  }
}

TEST_CASE("only a camera's picture is shrunk in the DCT unasked, so that graphics keep their colours") {
  const Image picture = make_picture(Pattern::saturated, 400, 320);
  const File plain = encode(picture.view());
  const Size size{25, 20};
  const Image drafted = decode(plain, {.size = size, .draft = true}).image;
  CHECK(largest_error(decode(plain, {.size = size}).image, lanczos_resized(decode(plain).image, size)) <= 1);
  CHECK(!same_pixels(decode(plain, {.size = size}).image, drafted));

  const File exif =
      spliced(make_exif(1), 52, 2, number(0x829A, 2));  // The first of the details becomes the exposure time.
  const File from_camera = encode(picture.view(), {.metadata = {.exif = exif}});
  CHECK(same_pixels(decode(from_camera, {.size = size}).image, drafted));
  CHECK(same_pixels(decode(from_camera, {.size = size, .draft = false}).image,
                    decode(plain, {.size = size}).image));
}

TEST_CASE("a new size reaches the dimensions in Exif's interoperability directory") {
  const auto entry = [](std::size_t tag, std::size_t value) {
    return number(tag, 2) + number(4, 2) + number(1, 4) + number(value, 4);
  };
  const auto exif = [&](std::size_t width, std::size_t height) {
    return File{'I', 'I', 42, 0, 8, 0, 0, 0} + number(1, 2) + entry(0x8769, 26) + File(4) + number(1, 2) +
           entry(0xA005, 44) + File(4) + number(2, 2) + entry(0x1001, width) + entry(0x1002, height) +
           File(4);
  };
  CHECK(adapt({{.exif = exif(40, 30)}}, {.size = {40, 30}, .resized = Size{8, 6}}).contents.metadata.exif ==
        exif(8, 6));
}

TEST_CASE("a flat picture stays exactly flat, and nothing beside a region leaks into it") {
  Image picture = make_picture(Pattern::noise, 640, 320, PixelFormat::gray);
  for (std::uint32_t y = 64; y < 256; ++y) std::ranges::fill(picture.view().row(y).subspan(64, 512), 200);
  const File file = encode(picture.view(), {.quality = 100});
  for (const Size size : {Size{1, 1}, Size{3, 1000}, Size{100, 41}, Size{13, 5}, Size{1500, 200}}) {
    const File pixels =
        decode(file, {.crop = Rectangle{67, 65, 505, 190}, .size = size, .draft = true}).image.pixels;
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
