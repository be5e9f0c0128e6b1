// Filling a box, flipping, and several widths at once.
#include "support/catch.hpp"
#include "support/contents.hpp"

namespace jfif::test {
namespace {

std::vector<Size> sizes_of(const std::vector<Reencoded>& files) {
  std::vector<Size> sizes;
  for (const Reencoded& each : files) {
    const Header header = read_header(each.file);
    CHECK(Size{header.width, header.height} == Size{each.width, each.height});
    sizes.push_back({each.width, each.height});
  }
  return sizes;
}

TEST_CASE("filling crops from the centre of the upright picture") {
  CHECK(filling({400, 300}, {100, 100}) == Rectangle{50, 0, 300, 300});
  CHECK(filling({400, 300}, {1200, 630}) == Rectangle{0, 45, 400, 210});
  CHECK(filling({3, 1000}, {65500, 1}) == Rectangle{0, 499, 3, 1});
  const File file = with_segment(scene_file(96, 64), exif_segment(make_exif(6)));
  CHECK(same_pixels(
      decode(file, {.orient = true, .fill = Size{20, 20}}).image,
      decode(file, {.crop = Rectangle{0, 16, 64, 64}, .size = Size{20, 20}, .orient = true}).image));
  CHECK(reencode(file, {.decoding = {.fill = Size{200, 100}}}).notes.back().id == "enlarged");
  CHECK(id_of([&] { return decode(file, {.fill = Size{0, 5}}); }) == "bad-size");
}

TEST_CASE("a flip mirrors the result, at every orientation") {
  const File file = scene_file(53, 37);
  for (int orientation = 1; orientation <= 8; ++orientation) {
    for (const auto& [flip, mirror] : {std::pair(Flip::horizontal, 2), std::pair(Flip::vertical, 4)}) {
      DecodeOptions options{
          .crop = Rectangle{3, 5, 30, 20}, .size = Size{17, 11}, .orientation = orientation};
      const Image plain = decode(file, options).image;
      options.flip = flip;
      CHECK(same_pixels(decode(file, options).image, oriented(plain.view(), mirror)));
      const Change change = geometry_of(read_header(file, options), options);
      const DecodeOptions same{.crop = change.area, .size = change.resized, .orientation = change.turn};
      CHECK(same_pixels(decode(file, same).image, oriented(plain.view(), mirror)));
    }
  }
}

TEST_CASE("widths keep the picture's proportions, and never enlarge it") {
  const File file = scene_file(600, 400);
  const auto sizes_for = [&](const std::vector<std::uint32_t>& widths) {
    return sizes_of(reencode_widths(file, widths));
  };
  CHECK(sizes_for({160, 80, 160}) == std::vector<Size>{{80, 53}, {160, 107}});
  CHECK(sizes_for({300, 800, 1600}) == std::vector<Size>{{300, 200}, {600, 400}});
  CHECK(error_of([&] { return sizes_for({0, 5}); }) == ErrorCode::invalid_argument);
  CHECK(error_of([&] { return sizes_for({}); }) == ErrorCode::invalid_argument);
  CHECK(sizes_of(reencode_widths(file, std::array<std::uint32_t, 2>{50, 999},
                                 {.decoding = {.fill = Size{100, 100}}})) ==
        std::vector<Size>{{50, 50}, {100, 100}});
}

TEST_CASE("each width is as sharp as if it were made alone, and has its own metadata") {
  const File file = with_segment(scene_file(900, 600, {.quality = 98}), exif_segment(make_exif(1)));
  for (const std::uint32_t narrow : {100U, 200U, 280U}) {
    ReencodeOptions options{.encoding = {.quality = 100, .subsampling = Subsampling::s444}};
    const File made = reencode_widths(file, std::array{narrow, 300U}, options).at(0).file;
    options.decoding.fit = Size{narrow, UINT32_MAX};
    const File alone = reencode(file, options).file;
    CHECK(psnr(decode(made).image.view(), decode(alone).image.view()) > 45);
    CHECK(read_metadata(made) == read_metadata(alone));
  }
}

}  // namespace
}  // namespace jfif::test
