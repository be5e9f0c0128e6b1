// What follows the picture, and what points at that.
#include "support/catch.hpp"
#include "support/contents.hpp"

namespace jfif::test {
namespace {

using Kind = Attachment::Kind;
constexpr std::array styles{GainMapStyle::ultra_hdr, GainMapStyle::iso, GainMapStyle::apple};

std::vector<Kind> kinds_in(const File& file) {
  std::vector<Kind> kinds;
  for (const Attachment& attachment : read_contents(file).attachments) kinds.push_back(attachment.kind);
  return kinds;
}

bool has_length(const File& file, std::size_t length) {
  return holds(file, bytes("I:Length='" + std::to_string(length) + "'"));
}

bool points_at_nothing(const File& file) {
  return std::ranges::none_of(
      std::array{"MPF", "Directory", "hdr-gain-map", "21496", "MotionPhoto", "MicroVideo"},
      [&](const char* word) { return holds(file, bytes(word)); });
}

/// A slope that tells every place from every other, at any resolution.
File slope_file(std::uint32_t width, std::uint32_t height) {
  Image slope(width, height, PixelFormat::gray);
  for (std::size_t i = 0; i < slope.pixels.size(); ++i) {
    slope.pixels[i] =
        static_cast<std::uint8_t>((2 * (i % width) + 1) * 80 / width + (2 * (i / width) + 1) * 45 / height);
  }
  return encode(slope.view(), {.quality = 98});
}

File encoded_again(const File& file, Change change = {}) {
  const Image image = decode(file).image;
  change.size = {image.width, image.height};
  Contents contents = adapt(read_contents(file), change).contents;
  return encode(image.view(), {.quality = 60,
                               .target_size = change.target_size,
                               .metadata = contents.metadata,
                               .attachments = contents.attachments});
}

TEST_CASE("attachments are told apart, listed or not") {
  const File picture = scene_file(16, 16);
  const File map = as_gain_map(picture, GainMapStyle::apple);
  CHECK(kinds_in(picture).empty());
  CHECK(kinds_in(picture + File(9)) == std::vector{Kind::padding});
  CHECK(kinds_in(picture + picture + File(3) + map + bytes("end")) ==
        std::vector{Kind::picture, Kind::padding, Kind::gain_map, Kind::data});
  CHECK(kinds_in(picture + bytes("MotionPhoto_Data") + make_video(99) + bytes("SEFT")) ==
        std::vector{Kind::video});
  CHECK(kinds_in(with_pictures(picture, {{0x010002, picture}, {0x020002, picture}, {0x050000, picture}})) ==
        std::vector{Kind::preview, Kind::picture, Kind::gain_map});
  for (const GainMapStyle style : styles) {
    CHECK(kinds_in(phone_photo(picture, as_gain_map(picture, style), make_video(99), style)) ==
          std::vector{Kind::gain_map, Kind::video});
  }
  // A picture that has a gain map is not one.
  CHECK(kinds_in(picture + phone_photo(picture, map, {})) == std::vector{Kind::picture, Kind::gain_map});
}

TEST_CASE("attachments come through transform and encode whole, with the index right") {
  const File video = make_video(5000);
  for (const GainMapStyle style : styles) {
    const File map = as_gain_map(slope_file(32, 24), style);
    const File file = phone_photo(scene_file(64, 48), map, video, style);
    const File stale = with_segment(file, segment(0xFE, File(40, 'x')));
    const File astray = spliced(file, find_segment(file, "DQT").offset, 0, segment(0xFE, File(40, 'x')));
    for (const File& result : {transform(file, {.optimize = true, .strict = true}).file, encoded_again(file),
                               transform(stale).file, transform(astray).file}) {
      const std::vector<File> pictures = indexed_pictures(result);
      REQUIRE(pictures.size() == 2);
      CHECK((pictures[1] == map && result == pictures[0] + map + video));
      CHECK(read_metadata(result).xmp == read_metadata(file).xmp);
    }
  }
}

TEST_CASE("a Writer and max_encoded_size allow for attachments") {
  const Image picture = make_picture(Pattern::scene, 40, 70);
  const EncodeOptions options{
      .attachments = {{Kind::preview, scene_file(8, 8), 2}, {Kind::data, File(90'000, 1)}}};
  File file;
  Writer writer(
      [&](std::span<const std::uint8_t> more) { file.insert(file.end(), more.begin(), more.end()); }, 40, 70,
      PixelFormat::rgb, EncodeOptions(options));
  writer.write_rows(picture.view());
  writer.finish();
  CHECK(
      (file == encode(picture.view(), options) && file.size() <= max_encoded_size(picture.view(), options)));
  CHECK((kinds_in(file) == std::vector{Kind::preview, Kind::data} &&
         indexed_pictures(file).at(1) == scene_file(8, 8)));
}

TEST_CASE("a gain map follows every turn, trim and crop, at any scale") {
  for (const Size size : {Size{96, 64}, Size{48, 32}, Size{24, 16}, Size{25, 17}, Size{150, 100}}) {
    for (const std::uint32_t width : {96U, 101U}) {
      const File map = as_gain_map(slope_file(size.width, size.height), GainMapStyle::ultra_hdr);
      const File file = phone_photo(slope_file(width, 64), map, {});
      for (unsigned variant = 0; variant < 24; ++variant) {
        TransformOptions options{.rotation = static_cast<Rotation>(variant % 4),
                                 .flip = static_cast<Flip>(variant / 4 % 2),
                                 .trim = true,
                                 .strict = true};
        if (variant >= 8) options.crop = variant < 16 ? Rectangle{16, 16, 32, 32} : Rectangle{8, 24, 43, 29};
        CAPTURE(size.width, width, variant);
        const File result = transform(file, options).file;
        const File followed = indexed_pictures(result).at(1);
        CHECK((has_length(result, followed.size()) && holds(followed, bytes("GainMapMax"))));

        const Image picture = decode(result).image;
        const Image gains = decode(followed).image;
        int worst = 0;
        for (std::uint32_t y = 0; y < gains.height; ++y) {
          for (std::uint32_t x = 0; x < gains.width; ++x) {
            const int under =
                picture.view().row((2 * y + 1) * picture.height /
                                   (2 * gains.height))[(2 * x + 1) * picture.width / (2 * gains.width)];
            worst = std::max(worst, std::abs(under - gains.view().row(y)[x]));
          }
        }
        CHECK(worst <= 4);  // Rounding, and half a pixel of the slope. Two pixels astray would be more.
      }
    }
  }
}

TEST_CASE("a gain map keeps the picture's proportions, since libultrahdr scales both axes alike") {
  const File map = as_gain_map(slope_file(200, 200), GainMapStyle::ultra_hdr);
  const File file = phone_photo(slope_file(800, 800), map, {});
  const auto rows_astray = [](const File& result) {
    const Header picture = read_header(result);
    const Header gains = read_header(indexed_pictures(result).at(1));
    CHECK(gains.width * gains.height <= picture.width * picture.height / 4);  // It is still a small map.
    return std::abs(1.0 * gains.height * picture.width / gains.width - picture.height);
  };
  for (const std::uint32_t side : {42U, 102U, 103U, 201U}) {
    CAPTURE(side);
    CHECK(rows_astray(transform(file, {.crop = Rectangle{0, 0, side, 800}}).file) < 1);
    CHECK(rows_astray(transform(file, {.crop = Rectangle{0, 0, 800, side}}).file) < 1);
  }
  // Sides that were rounded matter little along the picture, and much once it is turned.
  const File panorama =
      phone_photo(slope_file(800, 98), as_gain_map(slope_file(200, 24), GainMapStyle::ultra_hdr), {});
  CHECK(rows_astray(transform(panorama, {.rotation = Rotation::by270}).file) < 1);
}

TEST_CASE("a gain map that libultrahdr will not apply to the result is said") {
  const auto with_map = [](Subsampling subsampling) {
    return phone_photo(scene_file(64, 64, {.subsampling = subsampling}),
                       as_gain_map(slope_file(16, 16), GainMapStyle::ultra_hdr), {});
  };
  const auto is_said = [](std::span<const Warning> warnings) {
    return warnings.size() == 1 && warnings[0].id == "gain-map-unusable" && warnings[0].is_loss;
  };
  const File file = with_map(Subsampling::s422);
  CHECK(is_said(transform(file, {.rotation = Rotation::by90}).warnings));
  CHECK(is_said(transform(file, {.gray = true}).warnings));
  CHECK(is_said(transform(with_map(Subsampling::s411), {.rotation = Rotation::by90}).warnings));
  CHECK(is_said(adapt(read_contents(file), {.size = {64, 64}, .subsampling = Subsampling::s411}).losses));
  CHECK(transform(file, {.rotation = Rotation::by180}).warnings.empty());
  CHECK(transform(file, {.gray = true, .strip = true}).warnings.empty());
  CHECK(transform(with_map(Subsampling::s440), {.rotation = Rotation::by90}).warnings.empty());
}

TEST_CASE("a file that ends inside an attachment breaks a rule that names it, and is not optimized") {
  const File picture = scene_file(16, 16);
  const auto box = [](const char* type, std::size_t size) {
    return number(size, 4, true) + bytes(type) + File(size - 8, 1);
  };
  const File video = make_video(16) + box("mdat", 200) + box("moov", 50);
  const File map = as_gain_map(picture, GainMapStyle::apple);
  const File older_style = with_segment(
      picture,
      xmp_segment(make_xmp("xmlns:G='http://ns.google.com/photos/1.0/camera/' G:MicroVideoOffset='266'")));
  struct Case {
    File file;
    std::size_t last_size;
    const char* name;
  };
  for (const auto& [file, last_size, name] :
       std::vector<Case>{{phone_photo(picture, map, {}), map.size(), "gain map"},
                         {phone_photo(picture, map, video), video.size(), "video"},
                         {phone_photo(picture, {}, make_video(99)), 99, "video"},
                         {older_style + video, video.size(), "video"},
                         {with_pictures(picture, {{0x010001, picture}}), picture.size(), "preview"},
                         {picture + bytes("MotionPhoto_Data") + video, 50 - 4, "video"}}) {
    CHECK(check(file).size() == 1);  // The note on trailing data.
    for (std::size_t lost = 1; lost + 4 <= last_size; lost += lost + 40 < last_size ? 13 : 1) {
      INFO(name << " without " << lost);
      const File cut = spliced(file, file.size() - lost, lost);
      const std::vector<Finding> findings = check(cut);
      const auto found = std::ranges::find(findings, Severity::violation, &Finding::severity);
      REQUIRE((found != findings.end() && contains(found->message, std::string(name) + " is cut short")));
      const Optimized optimized = optimize(cut);
      REQUIRE((optimized.file == cut && optimized.warnings.at(0).id == "cut-attachment"));
      REQUIRE(error_of([&] { return optimize(cut, {.strict = true}); }) == ErrorCode::corrupt);
      REQUIRE(error_of([&] { return optimize(cut, {.strip = true}); }) == ErrorCode::corrupt);
      REQUIRE(transform(cut).warnings.at(0).id == "cut-attachment");
    }
  }
  // The start of the next frame of a video is no attachment, and padding is not the start of one.
  const File without_video = spliced(older_style + video, older_style.size(), video.size(), File(3));
  for (const File& odd : {picture + spliced(picture, 99, picture.size()), without_video}) {
    CHECK(std::ranges::count(check(odd), Severity::violation, &Finding::severity) == 0);
  }
  File without_last = phone_photo(picture, map, video);
  without_last.resize(without_last.size() - video.size());
  CHECK(check(without_last).back().rule == "missing-attachment");
  // Lengths that an editor has left too large do not make a whole attachment a cut one.
  for (File stale : {phone_photo(picture, {}, video + File(9)), phone_photo(picture, map + File(9), {})}) {
    stale.resize(stale.size() - 9);
    CHECK(std::ranges::count(check(stale), Severity::violation, &Finding::severity) == 0);
  }
}

TEST_CASE("an edit says when a maker note's pointer to what follows the picture goes stale") {
  const File preview = scene_file(24, 16);
  const auto pointing = [&](std::size_t offset) {
    const Tag note{0x927C, 7, label("Maker") + number(offset, 4)};
    return with_segment(scene_file(64, 48), exif_segment(make_tiff({{0x8769, 4, {}, {note}}})));
  };
  constexpr std::size_t exif_offset = 30;
  for (const File& file :
       {pointing(pointing(0).size() - exif_offset) + preview, pointing(pointing(0).size()) + preview,
        pointing(0) + spliced(preview, 0, 1, {0})}) {
    for (const std::vector<Warning>& warnings : {transform(file, {.optimize = true}).warnings,
                                                 transform(file, {.rotation = Rotation::by90}).warnings,
                                                 adapt(read_contents(file), {.size = {64, 48}}).losses}) {
      CHECK((warnings.size() == 1 && warnings.at(0).id == "pinned-attachment" && warnings[0].is_loss));
    }
    CHECK(transform(file, {.strip = true}).warnings.empty());
  }
  CHECK(transform(pointing(0) + preview).warnings.empty());
}

TEST_CASE("XMP stops declaring a video that the contents lack") {
  const Metadata metadata = read_metadata(phone_photo(scene_file(8, 8), {}, make_video(99)));
  const Adapted adapted = adapt({metadata}, {.size = {8, 8}});
  CHECK((points_at_nothing(bytes(adapted.contents.metadata.xmp)) &&
         contains(adapted.contents.metadata.xmp, "kept")));
  CHECK(adapted.notes.at(0).id == "index-dropped");
}

TEST_CASE("Exif that is too large for JPEG loses its maker note or its thumbnail, and keeps the rest") {
  const auto fitted_exif = [](std::size_t note_size, std::size_t thumbnail_size) {
    const Tag details{
        0x8769,
        4,
        {},
        {{0x9003, 2, label("2020:01:02 03:04:05")}, {0x927C, 7, label("Maker") + File(note_size, 1)}}};
    const File exif =
        make_tiff({{0x0110, 2, label("Camera model")}, details},
                  {{0x0201, 4, File(thumbnail_size, 2), {}, true}, {0x0202, 4, number(thumbnail_size, 4)}});
    const Adapted adapted = adapt({{.exif = exif}}, {.size = {8, 8}});
    const File& fitted = adapted.contents.metadata.exif;
    CHECK((fitted.size() <= Metadata::max_exif_size && adapted.losses.at(0).id == "metadata-lost"));
    CHECK((holds(fitted, bytes("2020:01:02")) && holds(fitted, bytes("Camera model"))));
    return fitted;
  };
  CHECK(!holds(fitted_exif(70'000, 100), bytes("Maker")));
  CHECK(holds(fitted_exif(30'000, 40'000), bytes("Maker")));
}

TEST_CASE("a gain map is moved without loss where its blocks allow") {
  const File map = as_gain_map(scene_file(32, 24, {.gray = true}), GainMapStyle::iso);
  const File file = phone_photo(scene_file(64, 48), map, {}, GainMapStyle::iso);
  const Transformed turned = transform(file, {.rotation = Rotation::by90, .crop = Rectangle{16, 32, 32, 32}});
  CHECK(turned.notes.empty());
  CHECK((
      indexed_pictures(turned.file).at(1) ==
      transform(map, {.rotation = Rotation::by90, .crop = Rectangle{8, 16, 16, 16}, .optimize = true}).file));
  CHECK(transform(file, {.crop = Rectangle{0, 0, 64, 20}}).notes.at(0).id == "map-encoded-again");

  const Contents shrunk = adapt(read_contents(file), {.size = {64, 48}, .resized = Size{16, 12}}).contents;
  CHECK(read_header(shrunk.attachments.at(0).bytes).width == 16);
}

TEST_CASE("with an attachment goes what points at it, and an unasked loss is a warning") {
  const File video = make_video(50'000);
  const File map = as_gain_map(slope_file(32, 24), GainMapStyle::ultra_hdr);
  const File file = phone_photo(scene_file(64, 48), map, video);

  const Transformed cropped = transform(file, {.crop = Rectangle{0, 0, 32, 32}});
  CHECK((kinds_in(cropped.file) == std::vector{Kind::gain_map} && cropped.dropped_bytes == video.size()));
  CHECK((!holds(cropped.file, bytes("MotionPhoto")) && holds(cropped.file, bytes("'GainMap'"))));
  CHECK((cropped.warnings.size() == 1 && cropped.warnings[0].is_loss &&
         cropped.warnings[0].id == "attachment-lost"));
  CHECK(error_of([&] {
          return transform(file, {.crop = Rectangle{0, 0, 32, 32}, .strict = true});
        }) == ErrorCode::not_lossless);

  const Transformed bare = transform(file, {.strip = true, .strict = true});
  CHECK((points_at_nothing(bare.file) && kinds_in(bare.file).empty() && bare.notes.size() == 1));

  CHECK(kinds_in(encoded_again(file, {.target_size = 60'000})) == std::vector{Kind::gain_map, Kind::video});
  CHECK(kinds_in(encoded_again(file, {.target_size = 9000})) == std::vector{Kind::gain_map});
  const File smallest = encoded_again(file, {.target_size = 2000});
  CHECK(
      (smallest.size() <= 2000 && points_at_nothing(smallest) && holds(smallest, bytes("dc:format='kept'"))));

  const File broken =
      phone_photo(scene_file(64, 48), spliced(map, map.size() - 60, 58), {}, GainMapStyle::iso);
  const Transformed turned = transform(broken, {.rotation = Rotation::by180});
  CHECK((points_at_nothing(turned.file) && turned.warnings.at(0).is_loss));
}

TEST_CASE("a size in the index that is too large takes nothing along") {
  const File video = make_video(900);
  const File map = as_gain_map(slope_file(32, 24), GainMapStyle::apple);
  const Contents turned = read_contents(
      transform(with_pictures(scene_file(64, 48), {{0, map + video}}), {.rotation = Rotation::by180}).file);
  CHECK((turned.attachments.size() == 2 && turned.attachments[1].bytes == video));
}

TEST_CASE("what points at pictures that the input lacks goes") {
  const File map = as_gain_map(slope_file(32, 24), GainMapStyle::ultra_hdr);
  const File whole = phone_photo(scene_file(64, 48), map, {});
  const Transformed copy = transform(spliced(whole, whole.size() - map.size(), map.size()));
  CHECK((points_at_nothing(copy.file) && copy.notes.at(0).id == "index-dropped"));
}

TEST_CASE("a camera's preview after the picture is known by its size in Exif, or by its first byte") {
  const File preview = scene_file(300, 200);
  const File camera = with_segment(
      scene_file(64, 48), exif_segment(make_tiff({{0x927C, 7, bytes("Maker") + number(preview.size(), 4)}})));
  CHECK(kinds_in(camera + File(9) + preview) == std::vector{Kind::preview});
  CHECK(kinds_in(camera + spliced(scene_file(8, 8), 0, 1, {2})) == std::vector{Kind::preview});
  CHECK(kinds_in(camera + scene_file(301, 200)) == std::vector{Kind::picture});
}

TEST_CASE("an older motion photo's offset from the end is kept right") {
  const File video = make_video(700);
  const File picture =
      scene_file(64, 48,
                 {.metadata = {.xmp = make_xmp("xmlns:G='http://ns.google.com/photos/1.0/camera/' "
                                               "G:MicroVideo='1' G:MicroVideoOffset='700'")}});
  const File file = with_pictures(picture, {{0x010001, scene_file(8, 8)}}) + bytes("gap") + video;
  const File turned = transform(file, {.rotation = Rotation::by90}).file;
  CHECK((holds(turned, bytes("Offset='700'")) && kinds_in(turned) == std::vector{Kind::data, Kind::video} &&
         indexed_pictures(turned).empty()));
  CHECK(points_at_nothing(transform(file, {.crop = Rectangle{0, 0, 16, 16}}).file));
}

TEST_CASE("a trailer in place of EOI is kept to the byte") {
  const File picture = scene_file(64, 48);
  for (const File& trailer : {make_video(9000), bytes("ab") + File(5, 0xFF) + File{0} + make_video(300),
                              scene_file(8, 8), bytes("words"), make_video(40) + File{0xFF, 0xD9, 1}}) {
    CAPTURE(trailer.size());
    const File file = spliced(picture, picture.size() - 2, 2, trailer);
    CHECK((transform(file).file == picture + trailer));
  }
  CHECK((read_contents(spliced(picture, picture.size() - 2, 2, make_video(99))).attachments.at(0).bytes ==
         make_video(99)));
}

TEST_CASE("a Reader asks its source for nothing after EOI until the contents are wanted") {
  const File file = scene_file(16, 16);
  int calls = 0;
  Reader reader([&](std::span<std::uint8_t> buffer) {
    std::ranges::copy(file, buffer.begin());
    return ++calls == 1 ? file.size() : 0;
  });
  reader.read_rows(Image(16, 16, PixelFormat::rgb).view());
  CHECK(calls == 1);
}

TEST_CASE("a Reader gives the contents too, and says when it could not hold them") {
  const File file = phone_photo(scene_file(64, 48), as_gain_map(scene_file(8, 8), GainMapStyle::ultra_hdr),
                                make_video(99'000));
  for (const std::size_t limit : {std::size_t{1} << 20, std::size_t{9000}}) {
    std::size_t given = 0;
    Reader reader(
        [&](std::span<std::uint8_t> buffer) {
          buffer[0] = given < file.size() ? file[given] : 0;
          return given++ < file.size() ? 1U : 0U;
        },
        {.limits = {.max_metadata_bytes = limit}});
    const Contents contents = reader.read_contents();
    CHECK(contents.lacks_attachments == (limit == 9000));
    CHECK((contents.attachments == read_contents(file).attachments) == (limit != 9000));
    CHECK(adapt(contents, {.size = {64, 48}}).losses.size() == (limit == 9000 ? 1 : 0));
    CHECK(error_of([&] { reader.read_rows(Image(64, 1, PixelFormat::rgb).view()); }) ==
          ErrorCode::invalid_argument);
  }
}

}  // namespace
}  // namespace jfif::test
