#include "support/catch.hpp"
#include "support/files.hpp"

namespace jfif::test {
namespace {

Metadata full_metadata(int orientation) {
  return {.density = {DensityUnit::per_inch, 300, 150},
          .icc_profile = make_profile(140'000),
          .exif = make_exif(orientation, scene_file(8, 8)),
          .xmp = "<x tiff:Orientation='" + std::to_string(orientation) +
                 "'><exif:PixelXDimension>1</exif:PixelXDimension></x>",
          .comments = {"one", "two"},
          .other_segments = {{13, bytes("Photoshop 3.0")}}};
}

TEST_CASE("metadata comes back as it was written") {
  const File file = scene_file(16, 16, {.metadata = full_metadata(6)});
  CHECK(std::ranges::count(marker_names(file), "APP2") == 3);
  CHECK((decode(file).metadata == full_metadata(6) && read_metadata(file) == full_metadata(6)));
  CHECK(read_header(file).orientation == 6);
  CHECK(decode(file).image.width == 16);
  CHECK(check(file).empty());
}

TEST_CASE("stripping keeps only what changes the look") {
  const Metadata kept = stripped(full_metadata(8));
  CHECK((kept == Metadata{full_metadata(8).density, make_profile(140'000), kept.exif}));
  const ExifSummary before = summarize_exif(make_exif(8)).value_or(ExifSummary{});
  const ExifSummary after = summarize_exif(kept.exif).value_or(ExifSummary{});
  CHECK((before.has_location && !after.has_location && after.orientation == 8 && after.thumbnail.empty()));
  CHECK(stripped(full_metadata(1)).exif.empty());
}

TEST_CASE("turning upright puts orientation, dimensions and density right") {
  const Metadata upright = turned_upright(full_metadata(6), 640, 480);
  File expected = make_exif(1);
  std::ranges::copy(File{0x80, 2}, &expected[60]);
  std::ranges::copy(File{0xE0, 1}, &expected[72]);
  CHECK(upright.exif.size() == expected.size());
  CHECK(std::equal(expected.begin(), expected.begin() + 98, upright.exif.begin()));
  CHECK(upright.xmp == "<x tiff:Orientation='1'><exif:PixelXDimension>640</exif:PixelXDimension></x>");
  CHECK(upright.density == Density{DensityUnit::per_inch, 150, 300});
}

TEST_CASE("a transform keeps the metadata, and counts what it drops") {
  const File file = scene_file(32, 16, {.metadata = full_metadata(6)});
  const Transformed copy = transform(file + File(9), {.optimize = true});
  CHECK((read_metadata(copy.file) == full_metadata(6)));
  CHECK(copy.dropped_bytes == 9);
  CHECK((read_metadata(transform(file, {.auto_orient = true}).file) ==
         turned_upright(full_metadata(6), 16, 32)));
  CHECK((read_metadata(transform(file, {.strip = true}).file) == stripped(full_metadata(6))));
  CHECK(read_metadata(transform(file, {.gray = true}).file).icc_profile.empty());

  // What a viewer shows is turned, so this undoes the orientation and no block moves.
  const File turned = transform(file, {.rotation = Rotation::by270}).file;
  CHECK(same_pixels(decode(turned).image, decode(file).image));
  CHECK((read_header(turned).orientation == 1 && read_metadata(turned).density == full_metadata(6).density));
}

TEST_CASE("Exif that is cut anywhere is read as far as it goes") {
  const File exif = make_exif(3, scene_file(8, 8));
  for (std::size_t size = 0; size <= exif.size(); ++size) {
    const File cut = spliced(exif, size, exif.size());
    const std::optional<ExifSummary> summary = summarize_exif(cut);
    REQUIRE(summary.has_value() == (size >= 46));
    REQUIRE(summary.value_or(ExifSummary{}).thumbnail.empty() == (size < exif.size()));
    REQUIRE(turned_upright({.exif = cut}, 1, 1).exif.size() <= size);
  }
}

}  // namespace
}  // namespace jfif::test
