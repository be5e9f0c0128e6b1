// What a crop and a turn leave of the other pictures in a file.
#include "support/catch.hpp"
#include "support/contents.hpp"

namespace jfif::test {
namespace {

constexpr Rectangle corner{0, 0, 16, 16};

class Preview {
 public:
  /// Whether any of its data is in the file, plain or in base64.
  [[nodiscard]] bool shows_in(const File& edited) const {
    const std::string text = base64(file);
    for (std::size_t at = find_segment(file, "scan").offset; at + 24 < file.size(); at += 12) {
      if (holds(edited, File(&file[at], &file[at + 12])) ||
          holds(edited, bytes(text.substr(at / 3 * 4, 16)))) {
        return true;
      }
    }
    return false;
  }

  File file = encode(make_picture(Pattern::noise, 16, 16).view(), {.optimize = true});
};

std::string messages_of(const std::vector<Warning>& remarks) {
  std::string text;
  for (const Warning& remark : remarks) text += remark.message + "\n";
  return text;
}

TEST_CASE("previews stay while the geometry does, and a turn or a crop erases and names them") {
  const Preview preview;
  for (const auto& [name, file] : files_with_preview(scene_file(64, 48), preview.file)) {
    CAPTURE(name, file.size());
    REQUIRE(preview.shows_in(file));
    for (const TransformOptions& options : {TransformOptions{.optimize = true},
                                            {.gray = true},
                                            {.auto_orient = true},
                                            {.crop = Rectangle{0, 0, 64, 48}}}) {
      const File same = transform(file, options).file;
      CHECK((preview.shows_in(same) && read_metadata(same) == read_metadata(file)));
    }
    for (const TransformOptions& options :
         {TransformOptions{.crop = corner, .strict = true}, {.rotation = Rotation::by90, .strict = true}}) {
      const Transformed edited = transform(file, options);
      CHECK_FALSE(preview.shows_in(edited.file));
      CHECK(contains(messages_of(edited.notes), name));
      CHECK(holds(edited.file, bytes("Kept maker")) == holds(file, bytes("Kept maker")));
      CHECK(summarize(read_contents(edited.file).metadata).embedded.empty());
    }
    CHECK_FALSE(preview.shows_in(transform(file, {.strip = true}).file));
    const Contents contents = read_contents(file);
    CHECK(summarize(contents.metadata).embedded.size() + contents.attachments.size() == 1);
  }
}

TEST_CASE("a crop also drops what only might hold a picture, and a turn keeps it") {
  const Preview preview;
  const File raw = spliced(preview.file, 0, 8);
  const Tag make{0x010F, 2, label("Kept maker")};
  for (const File& segments :
       {segment(0xE5, label("Vendor") + raw), segment(0xFE, raw),
        exif_segment(make_tiff({make, {0xC000, 7, raw}})),
        exif_segment(make_tiff({make, {0x8769, 4, {}, {{0x927C, 7, raw}}}})),
        exif_segment(make_tiff({make}) + raw), exif_segment(raw),
        exif_segment(make_tiff({make, {0x8769, 4, {}, {{0x9286, 7, raw + raw}}}})),
        segment(0xEC, bytes("Ducky") + File(99) + preview.file),
        photoshop_segment(photoshop_resource(0x0404, File{0x1C, 2, 120} + number(raw.size(), 2, true) + raw)),
        photoshop_segment(photoshop_resource(0x0FA0, raw)), photoshop_segment(raw),
        xmp_segment(make_xmp("dc:source='" + base64(File(9) + spliced(preview.file, 0, 9)) + "'")),
        xmp_segment(make_xmp("", "<!-- " + base64(File(9) + spliced(preview.file, 0, 9)) + " -->")),
        xmp_segment("<broken " + base64(File(9) + spliced(preview.file, 0, 9)))}) {
    const File file = with_segment(scene_file(64, 48), segments);
    CAPTURE(segments.size(), segments[1]);
    CHECK(preview.shows_in(transform(file, {.rotation = Rotation::by180}).file));
    CHECK_FALSE(preview.shows_in(transform(file, {.crop = corner}).file));
  }
}

TEST_CASE("a crop keeps what is known to be words and numbers") {
  std::string caption;
  while (caption.size() < 900) {
    caption +=
        "A long caption, with https://example.org/a/rather/long/address/that/goes/on/and/on/and/on in it. ";
  }
  const File exif =
      make_tiff({{0x010E, 2, label(caption)},
                 {0x8769, 4, {}, {rational_tag(0x829A, 7), {0x927C, 7, label("Apple iOS") + File(300, 9)}}},
                 {0x8825, 4, {}, {rational_tag(2, 52)}}});
  const File iptc = photoshop_segment(
      photoshop_resource(0x0404, File{0x1C, 2, 120} + number(caption.size(), 2, true) + bytes(caption)));
  std::string list = "https://example.org/9j/4a";
  std::string json = "{";
  std::string japanese;
  for (int i = 0; i < 40; ++i) {
    list += ";keyword";
    json += R"("key":"value",)";
    japanese += "\xE5\x86\x99\xE7\x9C\x9F";
  }
  const Metadata metadata{.icc_profile = make_profile(3000),
                          .exif = exif,
                          .xmp = make_xmp("", "<dc:description>" + caption + "</dc:description>"),
                          .comments = {caption, list, json, japanese}};
  const File file = with_segment(scene_file(64, 48, {.metadata = metadata}),
                                 iptc + segment(0xEC, bytes("[picture info]\r\nFlash=0")));
  const Transformed cropped = transform(file, {.crop = corner});
  CHECK((read_metadata(cropped.file) == read_metadata(file)));
  CHECK((cropped.notes.empty() && cropped.warnings.empty()));
}

TEST_CASE("a crop names a maker note of any size, and keeps what follows it") {
  for (std::size_t size = 56'000; size < 65'000; size += 150) {
    CAPTURE(size);
    const File exif =
        make_tiff({{0x8769, 4, {}, {{0x927C, 7, File(size, 9)}}},
                   {0x8825, 4, {}, {{0x001B, 2, label(std::string(100, ' ') + "Kept place")}}}});
    const Transformed cropped = transform(scene_file(64, 48, {.metadata = {.exif = exif}}), {.crop = corner});
    CHECK(contains(messages_of(cropped.notes), "the maker note"));
    CHECK(holds(cropped.file, bytes("Kept place")));
  }
}

TEST_CASE("a crop names the Exif entries that are broken or too large to keep") {
  const auto notes_for = [](const File& exif) {
    return messages_of(transform(scene_file(64, 48, {.metadata = {.exif = exif}}), {.crop = corner}).notes);
  };
  const File exif = make_tiff({{0x010E, 2, label(std::string(60'000, ' '))}});
  CHECK(contains(notes_for(exif), "Exif data too large to keep"));
  CHECK(contains(notes_for(File(exif.begin(), exif.begin() + 100)), "broken Exif data"));
}

TEST_CASE("XMP that cannot be read stays through a crop if it is all words, and is else a loss") {
  const auto cropped = [](const std::string& content) {
    return transform(
        scene_file(64, 48, {.metadata = {.xmp = make_xmp("dc:rights='mine'", "a < b" + content)}}),
        {.crop = corner});
  };
  CHECK(holds(cropped("").file, bytes("'mine'")));
  CHECK(cropped(base64(Preview().file)).warnings.at(0).id == "metadata-lost");
}

TEST_CASE("a depth map in XMP is a loss to a crop") {
  const std::string space = "xmlns:d='http://ns.google.com/photos/1.0/depthmap/' ";
  const File file = with_segment(
      scene_file(64, 48), extended_xmp_segments(make_xmp(space + "d:Data='" + base64(Preview().file) + "'"),
                                                space + "d:Mime='image/jpeg'"));
  const Transformed cropped = transform(file, {.crop = corner});
  CHECK((cropped.warnings.size() == 1 && cropped.warnings[0].is_loss));
  for (const char* word : {"Mime", "HasExtendedXMP", "xmp/extension"}) {
    CHECK_FALSE(holds(cropped.file, bytes(word)));
  }
  CHECK(transform(file, {.flip = Flip::vertical}).notes.at(0).id == "not-turned");
}

TEST_CASE("a wrong thumbnail offset costs nothing else") {
  const File exif = make_tiff({{0x010F, 2, label("Kept maker")}},
                              {{0x0201, 4, number(2, 4)}, {0x0202, 4, number(9999, 4)}});
  const File turned = turned_upright({.exif = exif}, 1, 1).exif;
  CHECK((summarize_exif(turned) && holds(turned, bytes("Kept maker"))));
}

TEST_CASE("a crop says when its edge blocks hold more than is shown") {
  const File file = scene_file(70, 48);
  CHECK(transform(file, {.crop = Rectangle{0, 0, 20, 16}}).notes.at(0).id == "edge-blocks");
  CHECK(transform(file, {.crop = Rectangle{16, 0, 54, 32}}).notes.empty());
}

}  // namespace
}  // namespace jfif::test
