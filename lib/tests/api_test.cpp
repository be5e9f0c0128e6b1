// The promises of the public headers that need no oracle.
#include <utility>

#include "support/catch.hpp"
#include "support/files.hpp"

namespace jfif::test {
namespace {

TEST_CASE("a default file is JFIF with the annex K tables", "[round-trip]") {
  const File file = scene_file(40, 30, {.quality = 50});
  CHECK(marker_names(file) == std::vector<std::string>{"SOI", "APP0", "DQT", "SOF0", "DHT", "SOS", "EOI"});
  const auto steps = std::get<std::vector<QuantizationTable>>(find_segment(file, "DQT").fields);
  REQUIRE(steps.size() == 2);
  CHECK((steps[0].steps[0] == 16 && steps[0].steps[7] == 61 && steps[0].steps[56] == 72 &&
         steps[1].steps[1] == 18));
  CHECK(std::ranges::count_if(std::get<std::vector<HuffmanTable>>(find_segment(file, "DHT").fields),
                              is_standard) == 4);
  CHECK(psnr(decode(file).image.view(), make_picture(Pattern::scene, 40, 30).view()) > 30);
}

TEST_CASE("all pixel formats give one file, and get the same pixels back", "[round-trip]") {
  const Image picture = make_picture(Pattern::scene, 150, 21);
  const File file = encode(picture.view());
  for (const PixelFormat format : colour_formats) {
    CHECK((encode(converted(picture.view(), format).view()) == file));
    CHECK(same_pixels(decode(file, {.format = format}).image, converted(decode(file).image.view(), format)));
  }
  const File gray = encode(picture.view(), {.gray = true});
  CHECK(same_pixels(decode(gray, {.format = PixelFormat::bgra}).image,
                    converted(decode(gray).image.view(), PixelFormat::bgra)));
  CHECK(same_pixels(decode(file, {.format = PixelFormat::gray}).image, decode(gray).image));
}

TEST_CASE("padded and negative strides work, and the padding is left alone", "[round-trip]") {
  const Image picture = make_picture(Pattern::scene, 37, 19);
  const File file = encode(picture.view());
  for (const std::ptrdiff_t stride : {120, -120}) {
    File memory(2280, 0xAB);
    const MutableImageView view{&memory[stride < 0 ? 2160 : 0], 37, 19, stride, PixelFormat::rgb};
    CHECK(decode_into(file, view).empty());
    CHECK(same_pixels(converted(view, PixelFormat::rgb), decode(file).image));
    for (std::uint32_t y = 0; y < 19; ++y) {
      CHECK(std::ranges::count(std::span(memory).subspan(120 * y + 111, 9), 0xAB) == 9);
      std::ranges::copy(picture.view().row(y), view.row(y).begin());
    }
    CHECK((encode(view) == file));
  }
}

TEST_CASE("encode_into needs exactly the file's size, and max_encoded_size is enough") {
  for (const Pattern pattern : {Pattern::noise, Pattern::saturated}) {
    const Image picture = make_picture(pattern, 65, 33);
    const EncodeOptions options{.quality = 100,
                                .subsampling = Subsampling::s444,
                                .restart_interval = 1,
                                .metadata = {.icc_profile = make_profile(99'000)}};
    const File file = encode(picture.view(), options);
    CHECK(file.size() <= max_encoded_size(picture.view(), options));
    File buffer(file.size());
    CHECK(encode_into(picture.view(), buffer, options) == file.size());
    CHECK((buffer == file));
    buffer.pop_back();
    CHECK(error_of([&] { return encode_into(picture.view(), buffer, options); }) ==
          ErrorCode::buffer_too_small);
  }
}

TEST_CASE("bad arguments are refused") {
  const Image picture = make_picture(Pattern::flat, 8, 8);
  for (const EncodeOptions& options :
       std::vector<EncodeOptions>{{.quality = 0},
                                  {.quality = 101},
                                  {.subsampling = static_cast<Subsampling>(9)},
                                  {.target_size = 900, .target_psnr = 30},
                                  {.target_psnr = -1},
                                  {.quantization_tables = {QuantizationSteps{}}},
                                  {.tune = Tune::psnr, .quantization_tables = {standard_steps(50, false)}},
                                  {.metadata = {.density = {DensityUnit::per_inch, 0, 1}}},
                                  {.metadata = {.exif = File(Metadata::max_exif_size + 1)}}}) {
    CHECK(error_of([&] { return encode(picture.view(), options); }) == ErrorCode::invalid_argument);
  }
  const std::uint8_t* data = picture.pixels.data();
  for (const ImageView view :
       {ImageView{nullptr, 8, 8, 24}, ImageView{data, 0, 8, 24}, ImageView{data, 8, 8, 23}}) {
    CHECK(error_of([&] { return encode(view); }) == ErrorCode::invalid_argument);
  }
  CHECK(contains(message_of([&] {
                   return encode({data, 65501, 1, 0});
                 }),
                 "libjpeg-based viewers cannot open"));
  CHECK(error_of([&] { return decode_into(encode(picture.view()), Image(8, 9, PixelFormat::rgb).view()); }) ==
        ErrorCode::invalid_argument);

  Writer writer([](auto) {}, 8, 9, PixelFormat::rgb);
  writer.write_rows(picture.view());
  CHECK(error_of([&] { writer.finish(); }) == ErrorCode::invalid_argument);
  CHECK(error_of([&] { writer.write_rows(picture.view()); }) == ErrorCode::invalid_argument);
}

TEST_CASE("the longest sides work") {
  for (const auto& [width, height] : {std::pair(max_side, 1U), std::pair(1U, max_side)}) {
    const Image picture = make_picture(Pattern::flat, width, height);
    CHECK(psnr(decode(encode(picture.view())).image.view(), picture.view()) > 45);
  }
}

TEST_CASE("the bit map adds up to the scan") {
  const File file = scene_file(64, 48);
  const Found scan = find_segment(file, "scan");
  const BitMap map = map_bits(file);
  CHECK((map.columns == 8 && map.rows == 6));
  float bits = 0;
  for (const float cell : map.bits) bits += cell;
  CHECK((static_cast<std::uint64_t>(bits) + 7) / 8 ==
        scan.size - std::get<ScanStatistics>(scan.fields).stuffed_bytes);
}

TEST_CASE("sizes beyond memory fail in place of wrapping round") {
  CHECK_THROWS_AS(Image(1U << 31, 1U << 31, PixelFormat::rgba), std::bad_alloc);
  const ImageView largest{.width = max_side, .height = max_side};
  const std::uint8_t pixel = 0;
  CHECK(error_of([&] {
          return encode({&pixel, 1, 5, PTRDIFF_MAX / 2, PixelFormat::gray});
        }) == ErrorCode::invalid_argument);
  if constexpr (sizeof(std::size_t) == 4) {
    CHECK(error_of([&] { return max_encoded_size(largest); }) == ErrorCode::limit_exceeded);
    CHECK_THROWS_AS(Image(1U << 15, 1U << 15, PixelFormat::rgba), std::bad_alloc);
    // Its coefficients take just over 2^32 bytes.
    const File file = progressive_start(65536 - 8, 32768 + 8, {0}) + progressive_scan(0, 0, 0, File(5 << 20));
    CHECK_THROWS_AS(decode(file, {.scale = Scale::eighth, .limits = {.max_pixels = UINT64_MAX}}),
                    std::bad_alloc);
  } else {
    CHECK(max_encoded_size(largest) > std::uint64_t{max_side} * max_side);
  }
}

}  // namespace
}  // namespace jfif::test
