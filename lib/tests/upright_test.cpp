// optimize() with auto_orient.
#include "support/catch.hpp"
#include "support/contents.hpp"

namespace jfif::test {
namespace {

File turned_by(int orientation, const File& file) {
  return with_segment(file, exif_segment(make_exif(orientation)));
}

TEST_CASE("optimizing turns a picture as transform() does, and only once") {
  for (int orientation = 1; orientation <= 8; ++orientation) {
    const Subsampling subsampling = all_subsamplings[static_cast<std::size_t>(orientation) % 5];
    const File file = turned_by(orientation, scene_file(64, 32, {.subsampling = subsampling}));
    const OptimizeOptions options{.progressive = orientation % 2 == 0, .auto_orient = true};
    const Optimized result = optimize(file, options);
    CAPTURE(orientation);
    CHECK(result.is_turned == (orientation != 1));
    const File expected = transform(file, {.auto_orient = true}).file;
    CHECK(fingerprint(result.file) == fingerprint(expected));
    CHECK(read_metadata(result.file) == read_metadata(orientation == 1 ? file : expected));
    CHECK(optimize(result.file, options).file == result.file);
  }
}

TEST_CASE("a turn may enlarge a file") {
  Image stripes(64, 256, PixelFormat::gray);
  for (std::uint32_t y = 0; y < stripes.height; ++y)
    std::ranges::fill(stripes.view().row(y), y / 8 * 97 % 256);
  const File small = optimize(turned_by(6, encode(stripes.view()))).file;
  const Optimized result = optimize(small, {.auto_orient = true});
  CHECK((result.is_turned && result.file.size() > small.size()));
}

TEST_CASE("a picture is left and named if a turn would lose something") {
  const File whole = scene_file(64, 48);
  const File faces =
      xmp_segment(make_xmp("", "<m:RegionList xmlns:m='m'><rdf:Bag><rdf:li/></rdf:Bag></m:RegionList>"));
  for (const File& file : {turned_by(6, scene_file(64, 44)), turned_by(6, with_segment(whole, faces)),
                           turned_by(6, phone_photo(whole, scene_file(20, 15), {})),
                           turned_by(6, with_segment(whole, segment(0xEB, bytes("JP c2pa"))))}) {
    const Optimized kept = optimize(file, {.auto_orient = true});
    CHECK(kept.file == file);
    CHECK(kept.notes.back().id == "not-upright");

    const Optimized stripped = optimize(file, {.strip_location = true, .auto_orient = true});
    CHECK_FALSE(needs_stripping(read_contents(stripped.file), {.strip_location = true}));
    CHECK(read_header(stripped.file).orientation == (stripped.is_turned ? 1 : 6));
    CHECK(optimize(stripped.file, {.strip_location = true, .auto_orient = true}).file == stripped.file);
  }
}

TEST_CASE("attachments follow a turn") {
  const File map = scene_file(32, 16, {.gray = true});
  const File video = make_video(500);
  const File result =
      optimize(turned_by(8, phone_photo(scene_file(64, 32), map, video)), {.auto_orient = true}).file;
  CHECK(check(result).back().rule == "trailing-data");
  CHECK(fingerprint(indexed_pictures(result).at(1)) ==
        fingerprint(transform(map, {.rotation = Rotation::by270}).file));
  CHECK(read_contents(result).attachments.back().bytes == video);
}

}  // namespace
}  // namespace jfif::test
