#include "support/catch.hpp"
#include "support/contents.hpp"

namespace jfif::test {
namespace {

std::vector<std::string> ids_in(const std::vector<Warning>& remarks) {
  std::vector<std::string> ids(remarks.size());
  std::ranges::transform(remarks, ids.begin(), &Warning::id);
  return ids;
}

/// It must shrink, to the same pixels, and then no further.
File shrunk(const File& file, const OptimizeOptions& options = {}) {
  File result = optimize(file, options).file;
  REQUIRE(result.size() < file.size());
  REQUIRE(same_pixels(decode(result).image, decode(file).image));
  REQUIRE((optimize(result, options).file == result));
  return result;
}

void check_is_kept(const File& file, const std::string& reason) {
  const Optimized result = optimize(file, {.progressive = true});
  CHECK((result.file == file));
  CHECK(ids_in(result.notes) == std::vector{reason});
}

File before_tables(const File& file) {
  return {file.begin(), file.begin() + static_cast<std::ptrdiff_t>(find_segment(file, "DQT").offset)};
}

TEST_CASE("optimizing keeps the coding process unless another is asked for and shrinks the file") {
  const File plain = scene_file(320, 240, {.quality = 95});
  const File baseline = shrunk(plain);
  const File progressive = shrunk(plain, {.progressive = true});
  CHECK((!read_header(baseline).progressive && read_header(progressive).progressive));
  CHECK(progressive.size() < baseline.size());

  const Optimized back = optimize(progressive, {.progressive = false});
  CHECK((back.file == progressive && back.progressive));
  CHECK(ids_in(back.notes) == std::vector<std::string>{"process-kept"});

  const File wasteful = scene_file(320, 240, {.quality = 95, .restart_interval = 1, .progressive = true});
  CHECK((shrunk(wasteful) == progressive && shrunk(wasteful, {.progressive = false}) == baseline));
  CHECK(ids_in(optimize(wasteful).notes) == std::vector<std::string>{"restarts-dropped"});

  File extended = plain;
  extended[find_segment(plain, "SOF0").offset + 1] = 0xC1;
  CHECK(std::ranges::count(marker_names(shrunk(extended)), "SOF1") == 1);
}

TEST_CASE("optimizing copies every segment where it stood, even one that makes no sense") {
  const File late =
      segment(0xEE, bytes("Adobe") + File{0, 100, 0, 0, 0, 0, 0});  // Earlier, it would mean RGB.
  File file = without(scene_file(64, 48), "APP0");
  file = spliced(file, 2, 0,
                 segment(0xFE, bytes("first")) + segment(0xE1, label("Exif") + bytes("broken")) +
                     segment(0xE2, label("ICC_PROFILE") + File{2, 9, 7}) + segment(0xE9, {}));
  file = spliced(file, file.size() - 2, 0, late) + bytes("a trailer");
  const File result = shrunk(file);
  CHECK((before_tables(result) == before_tables(file)));
  CHECK(holds(result, late + File{0xFF, 0xD9} + bytes("a trailer")));
}

TEST_CASE("optimizing keeps the names of components, which can say that they are RGB") {
  File file = without(scene_file(64, 48, {.subsampling = Subsampling::s444}), "APP0");
  for (std::size_t c = 0; c < 3; ++c) {
    const std::uint8_t name = bytes("RGB")[c];
    file = patched(patched(file, "SOF0", 6 + 3 * c, name), "SOS", 1 + 2 * c, name);
  }
  CHECK(read_header(shrunk(file, {.progressive = true})).colour_space == ColourSpace::rgb);
}

TEST_CASE("attachments and their index follow the optimized picture") {
  const File map = as_gain_map(scene_file(32, 24), GainMapStyle::ultra_hdr);
  const File file = phone_photo(scene_file(128, 96), map, make_video(500));
  const File result = shrunk(file);
  const std::vector<File> pictures = indexed_pictures(result);
  REQUIRE(pictures.size() == 2);
  CHECK((pictures[1] == map && result == pictures[0] + map + make_video(500)));
  CHECK(read_metadata(result).xmp == read_metadata(file).xmp);

  const Optimized bare = optimize(file, {.strip = true});
  CHECK((bare.file == shrunk(scene_file(128, 96))));
  CHECK(ids_in(bare.notes) == std::vector<std::string>{"attachment-dropped"});
}

TEST_CASE("a file that would lose by being coded again is kept") {
  const File plain = scene_file(128, 96);
  const File manifest = segment(0xEB, bytes("JP") + File{0, 1, 0, 0, 0, 1} + bytes("....jumb....jumdc2pa"));
  check_is_kept(with_segment(plain, manifest), "signed");
  check_is_kept(plain + bytes("AXS!....offsetsAXS!........"), "pinned-attachment");

  const auto pointing_at = [&](std::size_t offset) {
    return with_segment(plain, exif_segment(make_tiff({{0x927C, 7, number(offset, 4) + number(0, 4)}})));
  };
  constexpr std::size_t exif_origin = 30;
  check_is_kept(pointing_at(pointing_at(0).size() - exif_origin) + bytes("a maker's data"),
                "pinned-attachment");
  CHECK(holds(shrunk(pointing_at(12345) + bytes("a maker's data")), bytes("a maker's data")));

  const File preview = scene_file(32, 24);
  const File maker_note = exif_segment(make_tiff({{0x927C, 7, number(777, 4) + number(preview.size(), 4)}}));
  check_is_kept(with_segment(plain, maker_note) + File(100, 'x') + preview, "pinned-attachment");

  const File whole = scene_file(128, 96, {.restart_interval = 1, .progressive = true});
  const File coarse = spliced(whole, find_segment(whole, "DHT", 2).offset,
                              whole.size() - 2 - find_segment(whole, "DHT", 2).offset);
  check_is_kept(coarse, "not-coded");
  CHECK((shrunk(with_segment(coarse, segment(0xFE, bytes("private"))), {.strip = true}) == coarse));
}

TEST_CASE("optimizing drops filler, and keeps a file whose stray bytes may mean something") {
  const File plain = scene_file(128, 96);
  const auto before_end = [&](const File& more) { return spliced(plain, plain.size() - 2, 0, more); };
  for (const File& file :
       {with_segment(plain, File(100, 0)), with_segment(plain, bytes("abc")), before_end(File(100, 0))}) {
    CHECK((shrunk(file) == shrunk(plain)));
    CHECK(ids_in(optimize(file).notes) == std::vector<std::string>{"stray-dropped"});
  }
  const File unmarked = spliced(exif_segment(make_exif(6)), 0, 4);
  for (const File& file :
       {with_segment(plain, unmarked), before_end(bytes("a caption that some program put here"))}) {
    check_is_kept(file, "unknown-bytes");
    CHECK((shrunk(file, {.strip = true}) == shrunk(plain)));
  }
}

TEST_CASE("a damaged file comes back as it is") {
  const File whole = scene_file(128, 96, {.metadata = {.comments = {"private"}}});
  const File cut(whole.begin(), whole.end() - 300);
  const Optimized result = optimize(cut);
  CHECK((result.file == cut && result.warnings.at(0).is_damage()));
  CHECK(contains(message_of([&] { return optimize(cut, {.strip = true}); }), "not stripped"));
  CHECK(error_of([&] { return optimize(cut, {.strict = true}); }) == ErrorCode::corrupt);
  CHECK(error_of([&] { return optimize(whole, {.limits = {.max_memory_bytes = 60'000}}); }) ==
        ErrorCode::limit_exceeded);
}

TEST_CASE("stripping is done or refused, and never left out in silence") {
  const File best = shrunk(scene_file(64, 48));
  const File located = with_segment(best, exif_segment(make_exif(6)));
  const std::optional<ExifSummary> exif =
      summarize_exif(read_metadata(shrunk(located, {.strip = true})).exif);
  CHECK((exif && exif->orientation == 6 && !exif->has_location));

  CHECK((shrunk(with_segment(scene_file(64, 48), segment(0xF1, bytes("in a reserved segment"))),
                {.strip = true}) == best));

  const File jfif = segment(0xE0, label("JFIF") + File{1, 2, 1, 0, 72, 0, 72, 0, 0});
  const File inks = spliced(encode(make_cmyk(32, 32).view(), {.optimize = true}), 2, 0, jfif);
  CHECK((shrunk(with_segment(inks, segment(0xFE, bytes("me"))), {.strip = true}) == inks));

  const File bare = without(best, "APP0");
  CHECK((optimize(bare, {.strip = true}).file == bare));
  CHECK((optimize(spliced(bare, 2, 0, segment(0xFE, bytes("me"))), {.strip = true}).file == bare));
}

const OptimizeOptions lossy{.target_ssimulacra2 = 60};

TEST_CASE("lossy optimizing reaches its score, and keeps all beside the picture") {
  const File map = as_gain_map(scene_file(32, 24), GainMapStyle::ultra_hdr);
  const File picture = scene_file(
      128, 120, {.quality = 97, .metadata = {.icc_profile = make_profile(300), .exif = make_exif(6)}});
  const File file = phone_photo(picture, map, make_video(500));
  const Optimized result = optimize(file, lossy);
  CHECK(ids_in(result.notes) == std::vector<std::string>{"re-encoded"});
  CHECK(result.ssimulacra2 == ssimulacra2(decode(file).image.view(), decode(result.file).image.view()));
  CHECK((result.ssimulacra2 >= 60 && result.ssimulacra2 < 61));
  CHECK(result.file.size() <= optimize(file).file.size() * 9 / 10);
  CHECK((read_metadata(result.file) == read_metadata(file)));
  const std::vector<File> pictures = indexed_pictures(result.file);
  REQUIRE(pictures.size() == 2);
  CHECK((result.file == pictures[0] + map + make_video(500)));

  for (const bool progressive : {false, true}) {
    const OptimizeOptions options{.progressive = progressive, .strip = true, .target_ssimulacra2 = 60};
    const File gray =
        optimize(scene_file(128, 120, {.quality = 97, .gray = true, .progressive = !progressive}), options)
            .file;
    CHECK((read_header(gray).progressive == progressive &&
           read_header(gray).colour_space == ColourSpace::gray));
    CHECK((optimize(gray, options).file == gray));
  }
}

TEST_CASE("a re-encoded file is never degraded again, whatever is done to it without loss") {
  const File once = optimize(scene_file(128, 120, {.quality = 97, .metadata = {.comments = {"private"}}}),
                             {.target_ssimulacra2 = 70})
                        .file;
  const OptimizeOptions harsher{.target_ssimulacra2 = 10};
  CHECK((optimize(once, harsher).file == once));
  for (const File& file : {optimize(once, {.progressive = true}).file, optimize(once, {.strip = true}).file,
                           transform(once, {.flip = Flip::horizontal, .strip = true}).file}) {
    const Optimized again = optimize(file, harsher);
    CHECK(ids_in(again.notes) == std::vector<std::string>{"not-re-encoded"});
    CHECK(same_pixels(decode(again.file).image, decode(file).image));
  }
  const File new_picture = encode(decode(once).image.view(), {.metadata = read_contents(once).metadata});
  CHECK(optimize(new_picture, harsher).ssimulacra2.has_value());
}

TEST_CASE("lossy optimizing gives the lossless result where it cannot or should not do more") {
  const auto check_declines = [](const File& file, const char* reason, double target = 60) {
    const Optimized result = optimize(file, {.target_ssimulacra2 = target});
    CHECK((result.file == optimize(file).file && !result.ssimulacra2));
    REQUIRE(!result.notes.empty());
    CHECK(contains(result.notes.back().message, reason));
  };
  const File fine = scene_file(113, 113, {.quality = 97});
  check_declines(scene_file(113, 113, {.quality = 20}), "a further tenth", 85);
  check_declines(fine, "out of reach", 99.99);
  check_declines(scene_file(128, 112, {.quality = 97}), "too small");
  check_declines(encode(make_cmyk(24, 24).view()), "CMYK");
  check_declines(
      spliced(without(fine, "APP0"), 2, 0, segment(0xEE, bytes("Adobe") + File{0, 100, 0, 0, 0, 0, 0})),
      "RGB");
  check_declines(fine + bytes("AXS!....offsetsAXS!........"), "its position");
  const File cut(fine.begin(), fine.end() - 300);
  CHECK((optimize(cut, lossy).file == cut));

  CHECK(error_of([&] { return optimize(cut, {.target_ssimulacra2 = 100}); }) == ErrorCode::invalid_argument);
  OptimizeOptions tight{.limits = {.max_memory_bytes = 200'000}};
  CHECK(optimize(fine, tight).file.size() < fine.size());
  tight.target_ssimulacra2 = 60;
  CHECK(error_of([&] { return optimize(fine, tight); }) == ErrorCode::limit_exceeded);
}

}  // namespace
}  // namespace jfif::test
