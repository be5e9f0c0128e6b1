// One Decoder and one Encoder for many pictures.
#include "support/catch.hpp"
#include "support/drawings.hpp"
#include "support/files.hpp"

namespace jfif::test {
namespace {

TEST_CASE("nothing of one picture reaches the next") {
  const std::array pictures{make_picture(Pattern::scene, 1003, 757), make_picture(Pattern::noise, 40, 30),
                            make_picture(Pattern::screenshot, 800, 700, PixelFormat::gray),
                            make_cmyk(99, 200)};
  const File progressive = Drawing({90, 70}, {{2, 1}, {}, {}}).progressive();
  std::mt19937 random(1);
  Encoder encoder;
  Decoder decoder;
  for (int round = 0; round < 24; ++round) {
    CAPTURE(round);
    const Image& picture = pictures[random() % pictures.size()];
    EncodeOptions encoding{.subsampling = all_subsamplings[random() % 5], .optimize = random() % 2 == 0};
    const File file = encode(picture.view(), encoding);
    encoding.threads = static_cast<unsigned>(between(random, 1, 3));
    const File again = encoder.encode(picture.view(), encoding);
    REQUIRE((again == file));
    REQUIRE(again.capacity() <= 2 * again.size() + 1);
    File too_small(file.size() / 2);
    REQUIRE(error_of([&] { return encoder.encode_into(picture.view(), too_small, encoding); }) ==
            ErrorCode::buffer_too_small);

    const File cut = spliced(file, file.size() * 3 / 4, file.size());
    for (const File* each : {&file, &cut, &progressive}) {
      DecodeOptions decoding{.fit = round % 3 == 0 ? Size{77, 77} : Size{9999, 9999}};
      const Decoded expected = decode(*each, decoding);
      decoding.threads = static_cast<unsigned>(between(random, 1, 3));
      const Decoded decoded = decoder.decode(*each, decoding);
      REQUIRE((same_pixels(decoded.image, expected.image) &&
               decoded.warnings.size() == expected.warnings.size()));
    }
    REQUIRE(error_of([&] { return decoder.decode(cut, {.strict = true, .threads = 2}); }) ==
            ErrorCode::corrupt);
  }
}

TEST_CASE("tables that differ only in their symbols are not taken for the same") {
  const File file = scene_file(64, 64);
  const auto payload = find_segment(file, "DHT").payload;
  const File swapped = patched(patched(file, "DHT", 46, payload[47]), "DHT", 47, payload[46]);
  Decoder decoder;
  const Image first = decoder.decode(file).image;
  const Image second = decoder.decode(swapped).image;
  CHECK((same_pixels(second, decode(swapped).image) && !same_pixels(second, first)));
}

}  // namespace
}  // namespace jfif::test
