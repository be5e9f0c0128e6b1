// The public API, where the programs' tests do not reach it.
#include <jfif/extras/picture.hpp>
#include <jfif/extras/picture_writer.hpp>
#include <jfif/extras/report.hpp>
#include <jfif/jfif.hpp>
#include <thread>

#include "support/catch.hpp"
#include "support/pictures.hpp"

namespace jfif::test {
namespace {

using namespace extras;
using Span = std::span<std::uint8_t>;

Image pixels_of(Input input, const ReadOptions& options = {}) {
  return Picture(input, options).read_all();
}

TEST_CASE("each written format reads back from bytes, a trickling stream and a random-access source") {
  for (const Format format : {Format::png, Format::netpbm, Format::bmp}) {
    for (const PixelFormat pixels : {PixelFormat::gray, PixelFormat::rgb}) {
      const Image picture = make_picture(Pattern::noise, 67, 45, pixels);
      const std::vector<std::uint8_t> file = write_picture(picture.view(), format);
      const auto byte_at = [&](std::uint64_t offset, Span to) -> std::size_t {
        if (offset >= file.size()) return 0;
        to[0] = file[static_cast<std::size_t>(offset)];
        return 1;
      };
      Input stream([&, at = 0U](Span to) mutable { return byte_at(at++, to); });
      CHECK(detect_format(stream) == format);
      const Image streamed = pixels_of(std::move(stream));
      CHECK(same_pixels(streamed, picture));
      CHECK(same_pixels(pixels_of(Input(file)), picture));
      CHECK(same_pixels(pixels_of(Input(byte_at, file.size()), {{.threads = 0}}), picture));
    }
  }
}

TEST_CASE("rows to write may have any stride") {
  const Image picture = make_picture(Pattern::noise, 9, 7);
  const ImageView bottom_up{picture.view().row(6).data(), 9, 7, -picture.stride()};
  for (const Format format : {Format::png, Format::netpbm, Format::bmp}) {
    CHECK(write_picture(bottom_up, format) == write_picture(oriented(picture.view(), 4).view(), format));
  }
}

TEST_CASE("misuse of the extras is an error") {
  const Image picture = make_picture(Pattern::noise, 9, 7);
  CHECK_THROWS_AS(write_picture(picture.view(), Format::tiff), Error);
  CHECK_THROWS_AS(write_picture(Image(9, 7, PixelFormat::rgba).view(), Format::png), Error);
  CHECK_THROWS_AS(write_picture(Image(0, 7, PixelFormat::rgb).view(), Format::png), Error);
  PictureWriter writer([](auto) {}, Format::png, {9, 10}, PixelFormat::rgb);
  writer.write_rows(picture.view());
  CHECK_THROWS_AS(writer.write_rows(picture.view()), Error);
  CHECK_THROWS_AS(writer.write_rows(Image(8, 1, PixelFormat::rgb).view()), Error);

  const std::vector<std::uint8_t> file = write_picture(picture.view(), Format::bmp);
  Input input(file);
  Picture read(input);
  CHECK(same_pixels(read.read_all(), picture));
  CHECK_THROWS_AS(read.read_all(), Error);
  CHECK_THROWS_AS(pixels_of(Input(file), {{.format = PixelFormat::rgba}}), Error);
  CHECK_THROWS_AS(pixels_of(Input(file), {{.size = Size{2, 2}}}), Error);
  CHECK_THROWS_AS(pixels_of(Input(file), {{.crop = Rectangle{8, 0, 2, 2}}}), Error);
  CHECK(same_pixels(pixels_of(Input(file), {{.crop = Rectangle{1, 2, 3, 1}}}),
                    cropped(picture.view(), {1, 2, 3, 1})));
  CHECK_THROWS_AS(pixels_of(Input([](Span to) { return to.size() + 1; })), Error);
}

TEST_CASE("to_srgb converts whether or not the contents are taken") {
  const ExifField adobe_rgb{0x8769, 4, 1, {}, {{0xA001, 3, 1, {0, 2}}}};
  const Image picture = make_picture(Pattern::scene, 32, 32);
  const auto file =
      write_picture(picture.view(), Format::png, {.exif = build_exif({adobe_rgb}, std::endian::big)});
  Input input(file);
  Picture taken(input, {.to_srgb = true});
  CHECK(!summarize(taken.take_contents().contents.metadata).is_adobe_rgb);
  const Image converted = taken.read_all();
  CHECK(!same_pixels(converted, picture));
  CHECK(same_pixels(converted, pixels_of(Input(file), {.to_srgb = true})));
}

TEST_CASE("a picture in any format is encoded with its contents, and only once") {
  const Image picture = make_picture(Pattern::scene, 40, 30);
  const auto encoded = [](const File& file, const ReadOptions& reading, const ReencodeOptions& options) {
    Input input(file);
    Picture opened(input, reading);
    File output;
    const auto sink = [&](std::span<const std::uint8_t> more) {
      output.insert(output.end(), more.begin(), more.end());
    };
    CHECK(opened.encode(sink, options) == Size{20, 15});
    CHECK_THROWS_AS(opened.encode(sink, options), Error);
    return output;
  };
  ReencodeOptions options{.encoding = {.metadata = {.comments = {"new"}}, .fit = Size{20, 20}}};
  const File jpeg = encode(picture.view(), {.metadata = {.comments = {"old"}}});
  CHECK((encoded(jpeg, {}, options) == reencode(jpeg, options).file));
  CHECK(read_header(encoded(jpeg, {{.format = PixelFormat::gray}}, options)).colour_space ==
        ColourSpace::gray);
  CHECK((encoded(write_picture(picture.view(), Format::bmp), {}, options) ==
         encode(picture.view(), options.encoding)));
}

TEST_CASE("any format is encoded with the sink on the caller's thread, and can be cancelled") {
  const File file = write_picture(Image(3000, 2000, PixelFormat::gray).view(), Format::netpbm);
  Input input(file);
  bool is_on_caller = true;
  const auto sink = [&, caller = std::this_thread::get_id()](auto) {
    is_on_caller = is_on_caller && std::this_thread::get_id() == caller;
  };
  Picture(input, {{.threads = 2}}).encode(sink, {.encoding = {.threads = 2}});
  CHECK(is_on_caller);

  Cancellation cancellation;
  cancellation.cancel();
  CHECK_THROWS_AS(pixels_of(Input(file), {{.cancellation = &cancellation}}), Error);
}

TEST_CASE("Exif is built in either byte order, and only of consistent fields") {
  CHECK(summarize_exif(build_exif({{0x0112, 3, 1, {6, 0}}}, std::endian::little))->orientation == 6);
  CHECK(summarize_exif(build_exif({{0x0112, 3, 1, {0, 8}}}, std::endian::big))->orientation == 8);
  CHECK_THROWS_AS(build_exif({{0x8769, 4, 1, {}, {{0xA001, 3, 2, {0, 2}}}}}, std::endian::big), Error);
}

TEST_CASE("a report's thumbnails are PNG files that libpng reads") {
  const Image thumbnail = make_picture(Pattern::noise, 255, 80);
  Metadata metadata{.jfif_thumbnail = {255, 80}};
  metadata.jfif_thumbnail.insert(metadata.jfif_thumbnail.end(), thumbnail.pixels.begin(),
                                 thumbnail.pixels.end());
  std::vector<std::uint8_t> indexed{'J', 'F', 'X', 'X', 0, 0x11, 2, 1, 1, 2, 3, 4, 5, 6};
  indexed.resize(8 + 768);
  indexed.insert(indexed.end(), {1, 0});
  metadata.other_segments = {{0, indexed}};
  const auto file = encode(thumbnail.view(), {.metadata = metadata});
  const std::vector<Extract> extracts = Report("name", file).extracts();
  REQUIRE(extracts.size() == 2);
  CHECK(same_pixels(pixels_of(Input(extracts[0].content)), thumbnail));
  CHECK(pixels_of(Input(extracts[1].content)).pixels == std::vector<std::uint8_t>{4, 5, 6, 1, 2, 3});
}

}  // namespace
}  // namespace jfif::test
