// The way that rows and bytes arrive may not change a byte.
#include "context/context.hpp"
#include "encode/file_writer.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace jfif::test {
namespace {

// Enough pixels for three workers, and no whole number of MCUs.
constexpr Size streamed{1003, 757};

TEST_CASE("a Writer gives encode()'s bytes however the rows are cut", "[threads]") {
  const Image picture = make_picture(Pattern::scene, streamed.width, streamed.height, PixelFormat::bgra);
  std::mt19937 random(1);
  for (const EncodeOptions& options :
       std::vector<EncodeOptions>{{},
                                  {.subsampling = Subsampling::s422, .restart_interval = 9, .threads = 3},
                                  {.optimize = true},
                                  {.threads = 2, .fit = Size{500, 500}},
                                  {.optimize = true, .size = Size{40, 1000}}}) {
    for (const int most : {3, 300}) {
      File file;
      Writer writer(codec::appending_to(file), streamed.width, streamed.height, picture.format, options);
      for (std::uint32_t y = 0, count = 0; y < streamed.height; y += count) {
        count = std::min(static_cast<std::uint32_t>(between(random, 0, most)), streamed.height - y);
        writer.write_rows(cropped(picture.view(), {0, y, streamed.width, count}).view());
      }
      writer.finish();
      REQUIRE((file == encode(picture.view(), options)));
    }
  }
}

TEST_CASE("a Reader gives decode()'s pixels however bytes and rows are cut", "[threads]") {
  const File file = scene_file(streamed.width, streamed.height, {.restart_interval = 40});
  std::mt19937 random(1);
  for (const DecodeOptions& options :
       std::vector<DecodeOptions>{{},
                                  {.threads = 3},
                                  {.scale = Scale::quarter, .threads = 2},
                                  {.threads = 2, .crop = Rectangle{101, 33, 800, 700}},
                                  {.threads = 3, .size = Size{333, 901}},
                                  {.threads = 2, .orientation = 7}}) {
    for (const int most : {3, 300}) {
      Bytes rest = file;
      const auto trickle = [&](std::span<std::uint8_t> buffer) {
        const std::size_t count =
            std::min({buffer.size(), rest.size(), static_cast<std::size_t>(between(random, 1, 10 * most))});
        std::ranges::copy(rest.first(count), buffer.begin());
        rest = rest.subspan(count);
        return count;
      };
      Reader reader(trickle, options);
      Image image(reader.header().width, reader.header().height, PixelFormat::rgb);
      for (std::uint32_t y = 0, count = 0; y < image.height; y += count) {
        count = std::min(static_cast<std::uint32_t>(between(random, 0, most)), image.height - y);
        reader.read_rows({image.view().row(y).data(), image.width, count, image.stride(), image.format});
      }
      DecodeOptions alone = options;
      alone.threads = 1;
      REQUIRE(same_pixels(image, decode(file, alone).image));
      REQUIRE(reader.warnings().empty());
    }
  }
}

TEST_CASE("what a sink throws reaches the caller while threads are at work", "[threads]") {
  const Image picture = make_picture(Pattern::noise, streamed.width, 4 * streamed.height, PixelFormat::gray);
  const auto full_disk = [calls = 0](Bytes) mutable {
    if (++calls == 3) throw std::runtime_error("the disk is full");
  };
  codec::Context context;
  CHECK(message_of([&] { codec::encode(picture.view(), {.threads = 2}, full_disk, context); }) ==
        "the disk is full");
}

}  // namespace
}  // namespace jfif::test
