#include "base/md5.hpp"
#include "support/catch.hpp"
#include "support/contents.hpp"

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

TEST_CASE("a transform keeps the metadata") {
  const File file = scene_file(32, 16, {.metadata = full_metadata(6)});
  const Transformed copy = transform(file + File(9), {.optimize = true});
  CHECK((read_metadata(copy.file) == full_metadata(6)));
  CHECK((copy.dropped_bytes == 0 && transform(file + File(9), {.strip = true}).dropped_bytes == 9));
  CHECK((read_metadata(transform(file, {.auto_orient = true}).file) ==
         turned_upright(full_metadata(6), 16, 32)));
  CHECK((read_metadata(transform(file, {.strip = true}).file) == stripped(full_metadata(6))));
  CHECK(read_metadata(transform(file, {.gray = true}).file).icc_profile.empty());

  // What a viewer shows is turned, so this undoes the orientation and no block moves.
  const File turned = transform(file, {.rotation = Rotation::by270}).file;
  CHECK(same_pixels(decode(turned).image, decode(file).image));
  CHECK((read_header(turned).orientation == 1 && read_metadata(turned).density == full_metadata(6).density));
}

std::vector<Tag> density_tags(std::size_t x, std::size_t y) {
  return {rational_tag(0x011A, x), rational_tag(0x011B, y), short_tag(0x0128, 2)};
}

/// The density of each copy in turn: JFIF's, Exif's, Photoshop's and XMP's.
std::vector<Density> densities_in(const Metadata& metadata) {
  return {metadata.density, summarize({.exif = metadata.exif}).density,
          summarize({.other_segments = metadata.other_segments}).density,
          summarize({.xmp = metadata.xmp}).density};
}

TEST_CASE("the density is read from, swapped in and set in every place") {
  const File exif = exif_segment(make_tiff(density_tags(300, 150)));
  const File photoshop =
      photoshop_segment(photoshop_resource(0x03ED, File{1, 44, 0, 0, 0, 1, 0, 1, 0, 150, 0, 0, 0, 1, 0, 1}));
  const File xmp = xmp_segment(make_xmp("xmlns:t='http://ns.adobe.com/tiff/1.0/' t:XResolution='600/2'",
                                        "<t:YResolution>150</t:YResolution>"));
  const Density density{DensityUnit::per_inch, 300, 150};
  for (const File& place : {exif, photoshop, xmp}) {
    const File file = without(with_segment(scene_file(16, 16), place), "APP0");
    CHECK((read_header(file).metadata.density == density &&
           read_metadata(transform(file, {.strip = true}).file).density == density));
  }
  const File all = with_segment(scene_file(16, 16), exif + photoshop + xmp);
  CHECK(densities_in(read_metadata(transform(all, {.rotation = Rotation::by90}).file)) ==
        std::vector(4, Density{DensityUnit::per_inch, 150, 300}));
  const Density wanted{DensityUnit::per_inch, 72, 96};
  CHECK(densities_in(adapt(read_contents(all), {.size = {16, 16}, .density = wanted}).contents.metadata) ==
        std::vector(4, wanted));
}

TEST_CASE("a file that cannot have a JFIF header keeps its density in Exif") {
  const Density density{DensityUnit::per_inch, 300, 150};
  const File adobe = segment(0xEE, bytes("Adobe") + File(7));
  const File rgb = without(
      with_segment(scene_file(16, 16), adobe + exif_segment(make_tiff(density_tags(300, 150)))), "APP0");
  const File bare = transform(rgb, {.strip = true}).file;
  CHECK((read_metadata(bare).density == density && read_header(bare).colour_space == ColourSpace::rgb));

  // Exif that lacks the tags gains them, and its values stay where they were. The old directory is erased.
  const File maker = make_tiff({short_tag(0x0112, 3), {0x010F, 2, label("Kept maker")}});
  const File photoshop =
      photoshop_segment(photoshop_resource(0x03ED, File{1, 44, 0, 0, 0, 1, 0, 1, 0, 150, 0, 0, 0, 1, 0, 1}));
  const File exif =
      read_metadata(
          transform(
              without(with_segment(scene_file(16, 16), adobe + exif_segment(maker) + photoshop), "APP0"))
              .file)
          .exif;
  CHECK((summarize({.exif = exif}).density == density && summarize({.exif = exif}).orientation == 3));
  constexpr std::ptrdiff_t after_directory = 8 + 2 + 2 * 12 + 4;
  CHECK(std::equal(maker.begin() + after_directory, maker.end(), exif.begin() + after_directory));
  CHECK(std::count(exif.begin() + 8, exif.begin() + after_directory, 0) == after_directory - 8);
}

TEST_CASE("every copy of the orientation is reset") {
  const auto file_with = [](std::size_t orientation) {
    const Tag tag = short_tag(0x0112, orientation);
    const std::string digit = std::to_string(orientation);
    const std::string xmp = make_xmp(
        "xmlns:t='http://ns.adobe.com/tiff/1.0/' t:Orientation = \"" + digit + "\" dc:Orientation='6'",
        "<Orientation xmlns='http://ns.adobe.com/tiff/1.0/'> " + digit + " </Orientation>");
    return with_segment(scene_file(16, 16),
                        exif_segment(make_tiff({tag, tag, {0x8769, 4, {}, {tag}}})) +
                            exif_segment(make_tiff({tag})) + xmp_segment(xmp) + xmp_segment(xmp) +
                            photoshop_segment(photoshop_resource(0x0422, make_tiff({tag})) +
                                              photoshop_resource(0x0424, bytes(xmp))));
  };
  CHECK((read_metadata(transform(file_with(6), {.auto_orient = true}).file) == read_metadata(file_with(1))));
}

TEST_CASE("the orientation is reset in XMP that is broken or UTF-16, and left where nothing turns") {
  const auto broken = [](char digit) {
    return std::string("<a>1 < 2<t:Orientation>") + digit + "</t:Orientation>";
  };
  const auto in_utf16 = [&](char digit) {
    std::string text;
    for (const char each : broken(digit)) text += {each, '\0'};
    return text;
  };
  CHECK(turned_upright({.xmp = broken('6')}, 1, 1).xmp == broken('1'));
  CHECK(turned_upright({.xmp = in_utf16('6')}, 1, 1).xmp == in_utf16('1'));
  const File file = scene_file(16, 16, {.metadata = {.xmp = make_xmp("tiff:Orientation='6'")}});
  CHECK((transform(file, {.auto_orient = true}).file == file));
  CHECK(
      read_header(with_segment(file, segment(0xE1, label("Exif") + File{0xFF} + make_exif(8)))).orientation ==
      8);
}

TEST_CASE("a profile that comes twice is used for another format") {
  const File chunk = segment(0xE2, label("ICC_PROFILE") + File{1, 1} + make_profile(200));
  const Metadata adapted = adapt(read_contents(with_segment(scene_file(8, 8), chunk + chunk)),
                                 {.size = {8, 8}, .leaves_jpeg = true})
                               .contents.metadata;
  CHECK((adapted == Metadata{.icc_profile = make_profile(200)}));
}

TEST_CASE("MD5 gives the digests of RFC 1321") {
  CHECK(md5_digits({}) == "D41D8CD98F00B204E9800998ECF8427E");
  CHECK(md5_digits(bytes("abc")) == "900150983CD24FB0D6963F7D28E17F72");
  std::string digits;
  for (int i = 0; i < 8; ++i) digits += "1234567890";
  CHECK(md5_digits(bytes(digits)) == "57EDF4A22BE3C955AC49DA2E2107B67A");
}

TEST_CASE("extended XMP is read, edited under a new digest, and joined") {
  const auto extension = [](char orientation) {
    return make_xmp(std::string("dc:title='far' tiff:Orientation='") + orientation + "'",
                    std::string(900, ' '));
  };
  const File file =
      with_segment(scene_file(16, 16), extended_xmp_segments(extension('6'), "dc:format='near'"));
  CHECK(summarize(read_metadata(file)).extended_xmp == extension('6'));
  const Metadata turned = read_metadata(transform(file, {.rotation = Rotation::by90}).file);
  CHECK((summarize(turned).extended_xmp == extension('1') &&
         contains(turned.xmp, md5_digits(bytes(extension('1'))))));

  const Metadata joined =
      adapt(read_contents(file), {.size = {16, 16}, .leaves_jpeg = true}).contents.metadata;
  CHECK((contains(joined.xmp, "'near'") && contains(joined.xmp, "'far'") &&
         !contains(joined.xmp, "HasExtendedXMP") && joined.other_segments.empty()));
}

TEST_CASE("XMP that is too large for a segment continues in others") {
  const std::string large = "<dc:description>" + std::string(150'000, 'x') + "</dc:description>";
  const Metadata split =
      read_metadata(scene_file(8, 8, {.metadata = {.xmp = make_xmp("dc:title='small'", large)}}));
  const std::string extended = summarize(split).extended_xmp;
  CHECK((contains(split.xmp, "'small'") && contains(split.xmp, md5_digits(bytes(extended)))));
  CHECK((contains(extended, large) && !contains(extended, "'small'")));
  CHECK(summarize(read_metadata(scene_file(8, 8, {.metadata = {.xmp = large}}))).extended_xmp == large);

  const std::string padded = make_xmp("") + std::string(70'000, ' ') + "<?xpacket end='w'?>";
  CHECK(read_metadata(scene_file(8, 8, {.metadata = {.xmp = padded}})).xmp ==
        make_xmp("") + "<?xpacket end='w'?>");
}

TEST_CASE("a transform keeps a file's opening, and segments that make no sense") {
  const File exif = exif_segment(make_exif(1));
  const File chunk = segment(0xE2, label("ICC_PROFILE") + File{1, 1} + make_profile(200));
  const File file = scene_file(16, 16);
  for (const File& kept :
       {without(with_segment(file, exif), "APP0"), spliced(file, 2, 0, exif),
        with_segment(file, chunk + chunk), with_segment(file, exif_segment(bytes("nonsense"))),
        with_segment(file, segment(0xEE, bytes("Adobe") + File{0, 100, 0x40, 0, 0, 0, 1}))}) {
    CHECK((transform(kept).file == kept));
  }
  const File apple = with_pictures(file, {{0, file}});
  const File marked = spliced(spliced(apple, 20, 0, bytes("AMPF")), 5, 1, {20});
  CHECK((holds(transform(marked).file, bytes("AMPF")) &&
         !holds(transform(marked, {.strip = true}).file, bytes("AMPF"))));
}

TEST_CASE("a colour marker after the first scan changes nothing") {
  const File plain = without(scene_file(16, 16), "APP0");
  const File late = spliced(plain, plain.size() - 2, 0, segment(0xEE, bytes("Adobe") + File(7)));
  CHECK(same_pixels(decode(transform(late).file).image, decode(plain).image));
  CHECK(same_pixels(decode(late).image, decode(plain).image));
}

TEST_CASE("stripping keeps a camera's Adobe RGB marking") {
  const Tag details{
      0x8769,
      4,
      {},
      {rational_tag(0x829A, 1), short_tag(0xA001, 0xFFFF), {0xA005, 4, {}, {{1, 2, label("R03")}}}}};
  const Metadata kept = stripped({.exif = make_tiff({{0x010F, 2, label("Secret")}, details})});
  CHECK((kept.exif == make_tiff({{0x8769, 4, {}, {details.directory[1], details.directory[2]}}}) &&
         summarize(kept).is_adobe_rgb));
}

TEST_CASE("a profile of the wrong kind is dropped") {
  const auto survives = [](const char* colours, ColourSpace from, ColourSpace to) {
    const Adapted adapted =
        adapt({{.icc_profile = make_profile(200, colours)}}, {.size = {1, 1}, .from = from, .to = to});
    CHECK(adapted.notes.empty() != adapted.contents.metadata.icc_profile.empty());
    return adapted.notes.empty();
  };
  using enum ColourSpace;
  CHECK((survives("RGB ", rgb, ycbcr) && survives("GRAY", gray, gray) && survives("CMYK", ycck, cmyk) &&
         survives("RGB ", gray, rgb)));
  CHECK_FALSE((survives("GRAY", ycbcr, ycbcr) || survives("GRAY", ycbcr, gray) ||
               survives("GRAY", gray, rgb) || survives("RGB ", rgb, gray) || survives("CMYK", cmyk, rgb) ||
               survives("Lab ", rgb, rgb)));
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
