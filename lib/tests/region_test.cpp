// Crops and turns while decoding.
#include "support/catch.hpp"
#include "support/drawings.hpp"
#include "support/files.hpp"

namespace jfif::test {
namespace {

Rectangle any_part_of(const Image& picture, std::mt19937& random) {
  const auto within = [&](std::uint32_t end) { return static_cast<std::uint32_t>(random() % end); };
  const std::uint32_t x = within(picture.width);
  const std::uint32_t y = within(picture.height);
  return {x, y, 1 + within(picture.width - x), 1 + within(picture.height - y)};
}

TEST_CASE("a region is that part of the whole picture") {
  std::mt19937 random(1);
  for (const std::vector<Drawing::Factors>& factors :
       std::vector<std::vector<Drawing::Factors>>{{{}},
                                                  {{2, 2}, {}, {}},
                                                  {{2, 1}, {}, {}},
                                                  {{1, 2}, {}, {}},
                                                  {{4, 1}, {}, {}},
                                                  {{3, 1}, {2, 2}, {}},
                                                  {{2, 2}, {}, {}, {2, 2}}}) {
    const Drawing drawing({301, 99}, factors);
    const File progressive = drawing.progressive();
    const File unfinished =
        spliced(progressive, find_segment(progressive, "SOS", 1).offset, progressive.size(), {0xFF, 0xD9});
    for (const File& file :
         {drawing.sequential(), drawing.scan_for_each_component(), progressive, unfinished}) {
      for (int trial = 0; trial < 12; ++trial) {
        DecodeOptions options{.format = trial % 5 == 0 ? PixelFormat::gray : PixelFormat::rgb,
                              .scale = static_cast<Scale>(trial < 6 ? 1 : 2 << trial % 3),
                              .strict = true,
                              .orientation = trial % 2 == 0 ? 1 : between(random, 1, 8)};
        const Image whole = decode(file, options).image;
        for (int part = 0; part < 4; ++part) {
          const Rectangle area = options.crop.emplace(any_part_of(whole, random));
          CAPTURE(factors.size(), factors[0].across, factors[0].down, trial, area.x, area.y, area.width,
                  area.height);
          REQUIRE(same_pixels(decode(file, options).image, cropped(whole.view(), area)));
        }
      }
    }
  }
}

TEST_CASE("reading stops below a region") {
  const File file = encode(make_picture(Pattern::noise, 512, 2048).view(), {.restart_interval = 7});
  const DecodeOptions options{.strict = true, .crop = Rectangle{100, 100, 200, 200}};
  const Image expected = cropped(decode(file).image.view(), *options.crop);
  CHECK(same_pixels(decode(spliced(file, file.size() / 6, file.size()), options).image, expected));
  CHECK(error_of([&] { return decode(spliced(file, file.size() / 8, file.size()), options); }) ==
        ErrorCode::corrupt);

  std::size_t taken = 0;
  Reader reader(
      [&](std::span<std::uint8_t> buffer) {
        const std::size_t count = std::min(buffer.size(), file.size() - taken);
        std::copy_n(file.data() + taken, count, buffer.data());
        taken += count;
        return count;
      },
      options);
  Image part(200, 200, PixelFormat::rgb);
  reader.read_rows(part.view());
  CHECK(same_pixels(part, expected));
  CHECK(taken < file.size() / 3);
  CHECK(reader.read_contents().attachments.empty());
}

TEST_CASE("damage counts as such only if it is in a region's rows") {
  const File file = scene_file(64, 160, {.restart_interval = 4});
  const File damaged = spliced(file, restart_offsets(file)[1] + 9, 20);  // In rows 32 to 47.
  const Rectangle below{0, 50, 9, 9};
  const Decoded clear = decode(damaged, {.crop = below});
  CHECK((clear.warnings.size() == 1 && !clear.warnings[0].is_damage()));
  CHECK(same_pixels(clear.image, decode(file, {.crop = below}).image));
  CHECK(decode(damaged, {.crop = Rectangle{0, 48, 9, 9}}).warnings.at(0).is_damage());
}

TEST_CASE("an empty or outlying region is refused with the size of the picture as it is shown") {
  const File file = scene_file(40, 30, {.metadata = {.exif = make_exif(6)}});
  for (const Rectangle crop :
       {Rectangle{0, 0, 0, 5}, Rectangle{0, 0, 31, 5}, Rectangle{UINT32_MAX, 0, 2, 2}}) {
    CHECK(
        contains(message_of([&] { return decode(file, {.crop = crop, .orient = true}); }), "30x40 picture"));
  }
  const Header header =
      read_header(file, {.scale = Scale::quarter, .crop = Rectangle{0, 2, 3, 8}, .orient = true});
  CHECK((header.width == 3 && header.height == 8 && header.orientation == 6 &&
         header.stored_size == Size{40, 30}));
  CHECK(header.area == Rectangle{0, 8, 10, 32});
}

TEST_CASE("each orientation is undone as Exif draws it") {
  Image letters(3, 2, PixelFormat::gray);
  letters.pixels = bytes("abcdef");
  const std::array shown{"abcdef", "cbafed", "fedcba", "defabc", "adbecf", "daebfc", "fcebda", "cfbead"};
  for (int orientation = 1; orientation <= 8; ++orientation) {
    CHECK(oriented(letters.view(), orientation).pixels ==
          bytes(shown[static_cast<std::size_t>(orientation - 1)]));
    const File file = scene_file(150, 70, {.metadata = {.exif = make_exif(orientation)}});
    for (const PixelFormat format : {PixelFormat::gray, PixelFormat::rgb, PixelFormat::abgr}) {
      const Decoded upright = decode(file, {.format = format, .orient = true});
      CHECK(same_pixels(upright.image, oriented(decode(file, {.format = format}).image.view(), orientation)));
      CHECK((upright.orientation == 1 && summarize(upright.metadata).orientation == 1));
    }
    CHECK(decode(file).orientation == orientation);
  }
  CHECK(error_of([&] { return oriented(letters.view(), 9); }) == ErrorCode::invalid_argument);
}

TEST_CASE("a Reader may go from gray to colour at any row") {
  const File file = scene_file(40, 70);
  const Image whole = decode(file).image;
  for (std::uint32_t y = 1; y < 70; ++y) {
    Reader reader(file);
    reader.read_rows(Image(40, y, PixelFormat::gray).view());
    Image rest(40, 70 - y, PixelFormat::rgb);
    reader.read_rows(rest.view());
    REQUIRE(same_pixels(rest, cropped(whole.view(), {0, y, 40, 70 - y})));
  }
}

TEST_CASE("single rows of a narrow picture may each come in another format") {
  const File file = scene_file(40, 70);
  std::mt19937 random(1);
  Reader reader(file);
  PixelFormat format = PixelFormat::gray;
  for (std::uint32_t y = 0; y < 70; ++y) {
    if (between(random, 0, 3) == 0)
      format = std::array{PixelFormat::gray, PixelFormat::rgb, PixelFormat::bgra}[random() % 3];
    Image row(40, 1, format);
    reader.read_rows(row.view());
    REQUIRE(same_pixels(row, decode(file, {.format = format, .crop = Rectangle{0, y, 40, 1}}).image));
  }
}

}  // namespace
}  // namespace jfif::test
