// Keeping the rights, and removing the location.
#include "support/catch.hpp"
#include "support/contents.hpp"

namespace jfif::test {
namespace {

// Each text is found nowhere else, so a search of the output's bytes tells whether it is kept.
constexpr std::array rights{"ExifArtist", "ExifCopyright", "XmpCreator", "XmpCredit",
                            "XmpTerms",   "IptcByLine",    "IptcNotice"};
constexpr std::array places{"ExifArea", "XmpLatitude", "XmpCity", "XmpShown", "IptcCity", "IptcCountry"};
constexpr std::array others{"ExifMake", "XmpTitle", "IptcCaption"};

File data_set(std::uint8_t number, std::string_view text) {
  return File{0x1C, 2, number} + jfif::test::number(text.size(), 2, true) + bytes(text);
}

Tag gps(std::string_view area) {
  return {0x8825, 4, {}, {rational_tag(2, 48), {0x1C, 7, bytes(area)}}};
}

File located(const File& file, std::string_view area) {
  return with_segment(file, exif_segment(make_tiff({gps(area)})));
}

File described(const File& file) {
  const std::string xmp = make_xmp(
      "xmlns:e='http://ns.adobe.com/exif/1.0/' xmlns:p='http://ns.adobe.com/photoshop/1.0/' "
      "xmlns:dc='http://purl.org/dc/elements/1.1/' e:GPSLatitude='XmpLatitude' p:Credit='XmpCredit'",
      "<p:City>XmpCity</p:City><dc:title>XmpTitle</dc:title>"
      "<dc:creator><rdf:Seq><rdf:li>XmpCreator</rdf:li></rdf:Seq></dc:creator>"
      "<r:UsageTerms xmlns:r='http://ns.adobe.com/xap/1.0/rights/'>XmpTerms</r:UsageTerms>"
      "<i:LocationShown xmlns:i='i'><rdf:Bag><rdf:li i:Name='XmpShown'/></rdf:Bag></i:LocationShown>");
  const File iptc = data_set(80, "IptcByLine") + data_set(90, "IptcCity") + data_set(101, "IptcCountry") +
                    data_set(116, "IptcNotice") + data_set(120, "IptcCaption");
  const File exif = make_tiff({{0x010F, 2, label("ExifMake")},
                               short_tag(0x0112, 6),
                               {0x013B, 2, label("ExifArtist")},
                               {0x8298, 2, label("ExifCopyright")},
                               gps("ExifArea")});
  return with_segment(
      file, exif_segment(exif) + xmp_segment(xmp) + photoshop_segment(photoshop_resource(0x0404, iptc)));
}

std::size_t count_in(const File& file, std::span<const char* const> texts) {
  return static_cast<std::size_t>(
      std::ranges::count_if(texts, [&](const char* text) { return holds(file, bytes(text)); }));
}

/// What transform(), optimize() and reencode() make of the file.
std::vector<File> edits_of(const File& file, const Change& how) {
  const auto with = [&](auto options) {
    options.strip = how.strip;
    options.keep_rights = how.keep_rights;
    options.strip_location = how.strip_location;
    return options;
  };
  return {transform(file, with(TransformOptions{})).file, optimize(file, with(OptimizeOptions{})).file,
          reencode(file, with(ReencodeOptions{})).file};
}

TEST_CASE("stripping can keep the rights, and nothing else") {
  const File file = described(scene_file(64, 48));
  const Change how{.strip = true, .keep_rights = true};
  CHECK(needs_stripping(read_contents(file), how));
  for (const File& result : edits_of(file, how)) {
    CHECK(count_in(result, rights) == rights.size());
    CHECK(count_in(result, places) + count_in(result, others) == 0);
    CHECK(read_header(result).orientation == 6);
    CHECK_FALSE(needs_stripping(read_contents(result), how));
    CHECK(needs_stripping(read_contents(result), {.strip = true}));
  }
  CHECK(count_in(transform(file, {.strip = true}).file, rights) == 0);
}

TEST_CASE("removing the location keeps the rest") {
  const File file = described(scene_file(64, 48));
  const Change how{.strip_location = true};
  CHECK(needs_stripping(read_contents(file), how));
  for (const File& result : edits_of(file, how)) {
    CHECK(count_in(result, places) == 0);
    CHECK(count_in(result, rights) + count_in(result, others) == rights.size() + others.size());
    CHECK_FALSE(needs_stripping(read_contents(result), how));
  }
  CHECK(transform(file, {.strict = true, .strip_location = true}).notes.at(0).id == "location-removed");
}

TEST_CASE("a file that is optimized already still loses its location, and only once") {
  const File exif = make_tiff({gps("ExifArea"), {0x9C9B, 1, label("At the very end")}});
  const File small = optimize(with_segment(scene_file(64, 48), exif_segment(exif))).file;
  const File result = optimize(small, {.strip_location = true}).file;
  CHECK(result.size() <= small.size());
  CHECK(count_in(result, places) == 0);
  CHECK(optimize(result, {.strip_location = true}).file == result);
}

TEST_CASE("no preview and no attached picture keeps a location") {
  const File plain = scene_file(64, 48);
  const File inner = located(scene_file(32, 24), "ExifArea");
  for (const auto& [place, file] : files_with_preview(plain, inner)) {
    CAPTURE(place);
    // In some, the file's bytes without their start stand for pixels.
    if (count_in(file, places) != 0 && !holds(file, File(inner.begin() + 1, inner.begin() + 30))) continue;
    for (const File& result : edits_of(file, {.strip_location = true})) {
      CHECK(count_in(result, places) == 0);
      CHECK_FALSE(holds(result, bytes(base64(inner))));
    }
  }

  const File photo =
      with_pictures(with_segment(plain, exif_segment(make_exif(1, inner))), {{0x020002, inner}});
  for (const File& result : edits_of(photo, {.strip_location = true})) {
    CHECK(count_in(result, places) == 0);
    CHECK(fingerprint(indexed_pictures(result).at(1)) == fingerprint(inner));
    const Metadata metadata = read_metadata(result);
    CHECK(fingerprint(summarize_exif(metadata.exif).value_or(ExifSummary{}).thumbnail) == fingerprint(inner));
  }
}

TEST_CASE("what could hide a location is lost, and named") {
  const File plain = scene_file(64, 48);
  const File secret = label("ExifArea") + File(8);
  const std::vector<std::pair<std::string, File>> cases{
      {"the maker note",
       with_segment(plain, exif_segment(make_tiff({{0x8769, 4, {}, {{0x927C, 7, secret}}}})))},
      {"APP6", with_segment(plain, segment(0xE6, secret))},
      {"a comment", with_segment(plain, segment(0xFE, bytes("Lat 48.8583 ExifArea")))},
      {"APP9", with_segment(plain, segment(0xE9, bytes("<Places>ExifArea</Places>")))},
      {"a comment in Exif",
       with_segment(plain,
                    exif_segment(make_tiff({{0x8769, 4, {}, {{0x9286, 7, label("GPS 2.294") + secret}}}})))},
      {"XMP's Data", with_segment(plain, xmp_segment(make_xmp("xmlns:g='g' g:Data='&#xA;" +
                                                              base64(bytes("RIFF") + File(200)) + "'")))},
      {"XMP that cannot be read", with_segment(plain, xmp_segment("<a ExifArea"))},
      {"a video", phone_photo(plain, scene_file(32, 24), make_video(300) + secret)},
      {"trailing data", plain + secret}};
  for (const auto& [name, file] : cases) {
    CAPTURE(name);
    for (const File& result : edits_of(file, {.strip_location = true})) CHECK(count_in(result, places) == 0);
    const Warning loss = optimize(file, {.strip_location = true}).warnings.at(0);
    CHECK((loss.is_loss && contains(loss.message, name)));
    CHECK(error_of([&file = file] { return optimize(file, {.strict = true, .strip_location = true}); }) ==
          ErrorCode::not_lossless);
  }
  const Contents left = read_contents(optimize(cases[7].second, {.strip_location = true}).file);
  REQUIRE(left.attachments.size() == 1);
  CHECK(left.attachments[0].kind == Attachment::Kind::gain_map);
}

TEST_CASE("a caption stays, whatever its words") {
  const File caption = bytes("Altitude sickness, a long way from any GPS");
  CHECK(holds(
      transform(with_segment(scene_file(16, 16), segment(0xFE, caption)), {.strip_location = true}).file,
      caption));
}

TEST_CASE("an output that has gained a density in its Exif needs no more stripping") {
  const File inks = encode(
      make_cmyk(16, 16).view(),
      {.metadata = {.density = {DensityUnit::per_inch, 72, 72}, .exif = make_tiff({short_tag(0x0112, 3)})}});
  CHECK_FALSE(needs_stripping(read_contents(inks), {.strip = true, .strip_location = true}));
}

TEST_CASE("a location that only has lost its pointer goes too") {
  const File file =
      with_segment(scene_file(16, 16), exif_segment(make_tiff({short_tag(0x0112, 3)}) + label("ExifArea")));
  CHECK(count_in(transform(file, {.strip_location = true}).file, places) == 0);

  const File overstated = scene_file(8, 8) + label("ExifArea");
  const File swept_in = with_segment(scene_file(16, 16), exif_segment(make_exif(1, overstated)));
  CHECK(count_in(transform(swept_in, {.strip_location = true}).file, places) == 0);
}

}  // namespace
}  // namespace jfif::test
