#include <cmath>

#include "support/catch.hpp"
#include "support/files.hpp"

namespace jfif::test {
namespace {

YuvImage scene_planes(std::uint32_t width, std::uint32_t height, Subsampling subsampling) {
  return decode_yuv(scene_file(width, height, {.quality = 100, .subsampling = subsampling})).image;
}

double least_psnr(const YuvImage& a, const YuvImage& b) {
  return std::min({psnr(a.planes[0].view(), b.planes[0].view()), psnr(a.planes[1].view(), b.planes[1].view()),
                   psnr(a.planes[2].view(), b.planes[2].view())});
}

TEST_CASE("planes come back from a file, at every subsampling and odd size") {
  for (const Subsampling subsampling : all_subsamplings) {
    for (const Size size : {Size{1, 1}, Size{17, 9}, Size{301, 35}}) {
      const YuvImage image = scene_planes(size.width, size.height, subsampling);
      CHECK(image.subsampling == subsampling);
      for (const Tune tune : {Tune::none, Tune::psnr}) {
        CAPTURE(subsampling, size.width, tune);
        const YuvImage back =
            decode_yuv(encode_yuv(image.view(), {.quality = 100, .tune = tune}), {.strict = true}).image;
        CHECK(back.subsampling == subsampling);
        CHECK(least_psnr(back, image) > 47);
      }
    }
  }
}

TEST_CASE("NV12, YUYV and any strides give the file that the planes do") {
  const YuvImage image = scene_planes(151, 21, Subsampling::s422);
  File pairs(21 * 152);
  File packed(21 * 304);
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    packed[2 * i + 1] = pairs[i] = image.planes[1 + i % 2].pixels[i / 2];
    packed[2 * i] = i % 152 < 151 ? image.planes[0].pixels[i - i / 152] : 0;
  }
  const Image upside_down = oriented(image.planes[0].view(), 4);
  for (const EncodeOptions& options :
       std::vector<EncodeOptions>{{}, {.gray = true}, {.tune = Tune::visual}, {.size = Size{60, 30}}}) {
    const File expected = encode_yuv(image.view(), options);
    CHECK((encode_yuv({151,
                       21,
                       {&upside_down.pixels[20 * 151], pairs.data()},
                       {-151, 152},
                       Subsampling::s422,
                       YuvLayout::nv12},
                      options) == expected));
    CHECK((encode_yuv({.width = 151,
                       .height = 21,
                       .planes = {packed.data()},
                       .strides = {304},
                       .layout = YuvLayout::yuyv},
                      options) == expected));
  }
  CHECK((encode_yuv({151, 21, {image.planes[0].pixels.data()}, {151}}) == encode(image.planes[0].view())));
}

TEST_CASE("planes that are transformed where they lie give the file that copied ones do") {
  for (const Subsampling subsampling : all_subsamplings) {
    const YuvImage image = scene_planes(651, 41, subsampling);
    File pairs(2 * image.planes[1].pixels.size());
    for (std::size_t i = 0; i < pairs.size(); ++i) pairs[i] = image.planes[1 + i % 2].pixels[i / 2];
    const YuvView paired{651,
                         41,
                         {image.planes[0].pixels.data(), pairs.data()},
                         {651, 2 * image.planes[1].stride()},
                         subsampling,
                         YuvLayout::nv12};
    CHECK((encode_yuv(image.view()) == encode_yuv(paired)));
  }
}

TEST_CASE("video's range is expanded, and clipped beyond its ends") {
  Image levels(8 * 256, 8, PixelFormat::gray);
  for (std::size_t i = 0; i < levels.pixels.size(); ++i) levels.pixels[i] = static_cast<std::uint8_t>(i / 8);
  const YuvImage source{levels.width, 8, {levels, levels, levels}, Subsampling::s444};
  YuvView view = source.view();
  view.range = YuvRange::video;
  const YuvImage image = decode_yuv(encode_yuv(view, {.quality = 100})).image;
  for (std::size_t level = 0; level < 256; ++level) {
    const auto value = static_cast<double>(level);
    CHECK(std::abs(image.planes[0].pixels[8 * level] - std::clamp((value - 16) * 255 / 219, 0.0, 255.0)) <
          0.65);
    CHECK(std::abs(image.planes[2].pixels[8 * level] -
                   std::clamp((value - 128) * 255 / 224 + 128, 0.0, 255.0)) < 0.65);
  }
}

TEST_CASE("planes are decoded into the caller's memory, and only there") {
  const File file = scene_file(37, 19);
  const YuvImage expected = decode_yuv(file).image;
  CHECK(read_header(file).plane_sizes == std::array<Size, 3>{{{37, 19}, {19, 10}, {19, 10}}});
  File memory(40 * 39, 0xAB);
  const MutablePlanes planes{
      {{memory.data(), 37, 19, 40}, {&memory[40 * 19], 19, 10, 40}, {&memory[40 * 38], 19, 10, -40}}};
  const auto plane = [&](std::size_t c) {
    return converted({planes[c].data, planes[c].width, planes[c].height, planes[c].stride, PixelFormat::gray},
                     PixelFormat::gray);
  };
  CHECK(decode_yuv_into(file, {planes[0]}).empty());
  CHECK((same_pixels(plane(0), expected.planes[0]) && planes[1].data[0] == 0xAB));
  decode_yuv_into(file, planes);
  CHECK((same_pixels(plane(1), expected.planes[1]) && same_pixels(plane(2), expected.planes[2])));
  for (std::size_t y = 0; y < 39; ++y) CHECK(memory[40 * y + (y < 19 ? 37 : 19)] == 0xAB);

  decode_yuv_into(scene_file(37, 19, {.gray = true}), planes);
  CHECK(plane(2).pixels == File(190, 128));
  CHECK(contains(message_of([&] {
                   return decode_yuv_into(scene_file(37, 19, {.subsampling = Subsampling::s444}), planes);
                 }),
                 "plane 1 is 19x10, and the picture's size is 37x19"));
}

TEST_CASE("wide planes are the same whichever way their rows run, and keep within them") {
  for (const std::uint32_t width : {512U, 521U, 600U}) {
    for (const Scale scale : {Scale::full, Scale::quarter}) {
      const File file = scene_file(width, 250, {.quality = 100});
      const std::array<Size, 3> sizes = read_header(file, {.scale = scale}).plane_sizes;
      std::array<std::array<Image, 3>, 2> memory;
      std::array<MutablePlanes, 2> planes{};
      for (std::size_t i = 0; i < 6; ++i) {
        const auto [across, down] = sizes[i % 3];
        Image& padded = memory[i / 3][i % 3] = Image(across + 1, down, PixelFormat::gray);
        planes[i / 3][i % 3] = {padded.view().row(i < 3 ? 0 : down - 1).data(), across, down,
                                i < 3 ? padded.stride() : -padded.stride()};
      }
      for (const MutablePlanes& each : planes) decode_yuv_into(file, each, {.scale = scale});
      for (std::size_t c = 0; c < 3; ++c) CHECK(same_pixels(memory[0][c], oriented(memory[1][c].view(), 4)));
    }
  }
}

TEST_CASE("planes can be cropped and resized") {
  const File file = scene_file(400, 320, {.quality = 100});
  const YuvImage whole = decode_yuv(file).image;
  const YuvImage part = decode_yuv(file, {.crop = Rectangle{34, 18, 101, 77}}).image;
  CHECK(same_pixels(part.planes[0], cropped(whole.planes[0].view(), {34, 18, 101, 77})));
  CHECK(same_pixels(part.planes[2], cropped(whole.planes[2].view(), {17, 9, 51, 39})));
  CHECK(same_pixels(decode_yuv(file, {.crop = Rectangle{33, 17, 50, 9}}).image.planes[0],
                    cropped(whole.planes[0].view(), {33, 17, 50, 9})));
  CHECK(error_of([&] { return decode_yuv(file, {.orientation = 3}); }) == ErrorCode::invalid_argument);

  for (const Size size : {Size{150, 110}, Size{20, 16}, Size{500, 330}}) {
    YuvImage expected = whole;
    for (std::size_t c = 0; c < 3; ++c) {
      expected.planes[c] =
          lanczos_resized(whole.planes[c], c == 0 ? size : Size{size.width / 2, size.height / 2});
    }
    CHECK(least_psnr(decode_yuv(file, {.size = size, .draft = true}).image, expected) > 48);
    CHECK(least_psnr(decode_yuv(encode_yuv(whole.view(), {.quality = 100, .size = size})).image, expected) >
          48);
    DecodeOptions odd{.format = PixelFormat::gray, .crop = Rectangle{33, 17, 333, 290}, .size = size};
    CHECK(same_pixels(decode_yuv(file, odd).image.planes[0], decode(file, odd).image));
  }
}

TEST_CASE("chroma stays with luma at an odd size, and in a crop that starts inside a sample") {
  // Each plane rises by 1 a pixel, so a sample says where it was taken.
  YuvImage ramps{
      240, 8, {Image(240, 8, PixelFormat::gray), Image(60, 8, PixelFormat::gray)}, Subsampling::s411};
  for (std::size_t i = 0; i < ramps.planes[0].pixels.size(); ++i) {
    ramps.planes[0].pixels[i] = static_cast<std::uint8_t>(i % 240);
    ramps.planes[1].pixels[i / 4] = static_cast<std::uint8_t>(i % 240 / 4 * 4 + 2);
  }
  ramps.planes[2] = ramps.planes[1];
  const File file = encode_yuv(ramps.view(), {.quality = 100});
  for (const YuvImage& image :
       {decode_yuv(file, {.size = Size{61, 8}}).image,
        decode_yuv(encode_yuv(ramps.view(), {.quality = 100, .size = Size{61, 8}})).image,
        decode_yuv(file, {.crop = Rectangle{103, 0, 61, 8}}).image}) {
    const File& luma = image.planes[0].pixels;
    CHECK(std::abs(image.planes[1].pixels[12] - 0.5 - (luma[49] + luma[50]) / 2.0) <= 1);
  }
}

TEST_CASE("targets are met on planes") {
  const YuvImage image = scene_planes(200, 120, Subsampling::s420);
  const std::size_t size = encode_yuv(image.view(), {.tune = Tune::visual, .target_size = 5000}).size();
  CHECK((size <= 5000 && size > 4900));
  const YuvImage back = decode_yuv(encode_yuv(image.view(), {.target_psnr = 40})).image;
  double error = 0;
  for (std::size_t c = 0; c < 3; ++c) {
    error += (c == 0 ? 4 : 1) * std::pow(10, -psnr(back.planes[c].view(), image.planes[c].view()) / 10) / 6;
  }
  CHECK((-10 * std::log10(error) >= 40 && -10 * std::log10(error) < 40.2));
}

TEST_CASE("bad planes are refused") {
  const File bytes(64);
  const std::uint8_t* data = bytes.data();
  for (const YuvView& view :
       std::vector<YuvView>{{8, 8, {data, data}, {8, 4, 4}},
                            {8, 8, {data, data, data}, {8, 4, 3}},
                            {8, 8, {data, data}, {8, 7}, Subsampling::s420, YuvLayout::nv12},
                            {3, 2, {data}, {6}, Subsampling::s422, YuvLayout::yuyv},
                            {8, 8, {data, data, data}, {8, 8, 8}, Subsampling::automatic},
                            {0, 8, {data}, {8}},
                            {8, 8}}) {
    CHECK(error_of([&] { return encode_yuv(view); }) == ErrorCode::invalid_argument);
  }
}

}  // namespace
}  // namespace jfif::test
