#include <cmath>
#include <thread>

#include "support/catch.hpp"
#include "support/contents.hpp"

namespace jfif::test {
namespace {

std::vector<std::string_view> ids_among(const std::vector<Warning>& warnings) {
  std::vector<std::string_view> ids(warnings.size());
  std::ranges::transform(warnings, ids.begin(), &Warning::id);
  return ids;
}

Sink sink_into(File& output) {
  return [&output](std::span<const std::uint8_t> more) {
    output.insert(output.end(), more.begin(), more.end());
  };
}

PictureRows rows_from(Reader& reader, Contents contents = {}) {
  return {{reader.header().width, reader.header().height},
          PixelFormat::rgb,
          [&reader](const MutableImageView& rows) { reader.read_rows(rows); },
          std::move(contents)};
}

File cmyk_file_with_profile() {
  return encode(make_cmyk(50, 70).view(), {.metadata = {.icc_profile = make_profile(300, "CMYK")}});
}

TEST_CASE("re-encoding is decoding, adapting and encoding") {
  const File file =
      scene_file(700, 500, {.metadata = {.exif = make_exif(6, scene_file(8, 8)), .comments = {"old"}}});
  for (const DecodeOptions& decoding :
       {DecodeOptions{}, DecodeOptions{.threads = 3},
        DecodeOptions{.limits = {.max_memory_bytes = 3'500'000}, .orient = true},
        DecodeOptions{.fit = Size{90, 90}, .orient = true},
        DecodeOptions{.scale = Scale::half, .crop = Rectangle{3, 5, 100, 77}}}) {
    for (const EncodeOptions& encoding :
         {EncodeOptions{.quality = 60}, EncodeOptions{.threads = 2, .progressive = true}}) {
      const Reencoded result = reencode(file, {decoding, encoding});
      const Image image = decode(file, decoding).image;
      const Adapted adapted = adapt(read_contents(file), geometry_of(read_header(file, decoding), decoding));
      EncodeOptions whole = encoding;
      whole.metadata = adapted.contents.metadata;
      CHECK((result.file == encode(image.view(), whole)));
      CHECK((result.width == image.width && result.height == image.height));
      CHECK(ids_among(result.notes) == ids_among(adapted.notes));
    }
  }
  const Reencoded shrunk = reencode(file, {.encoding = {.fit = Size{70, 70}}});
  CHECK((shrunk.width == 70 && shrunk.height == 50 && read_header(shrunk.file).height == 50));
}

TEST_CASE("re-encoding adds only comments and a density, and heeds late Exif data") {
  const File plain = scene_file(40, 30, {.metadata = {.comments = {"old"}}});
  const File file = spliced(plain, plain.size() - 2, 0, exif_segment(make_exif(6)));
  const Density density{DensityUnit::per_inch, 300, 300};
  ReencodeOptions options{{.orient = true}, {.metadata = {.density = density, .comments = {"new"}}}};
  const Header header = read_header(reencode(file, options).file);
  CHECK((header.width == 30 && header.orientation == 1 && header.metadata.density == density));
  CHECK(header.metadata.comments == std::vector<std::string>{"old", "new"});
  options.strip = true;
  CHECK(read_metadata(reencode(file, options).file).comments == std::vector<std::string>{"new"});
  options.encoding.metadata.xmp = "<x/>";
  CHECK(error_of([&] { return reencode(file, options); }) == ErrorCode::invalid_argument);
}

TEST_CASE("re-encoding keeps CMYK unless something needs other colours") {
  const File file = cmyk_file_with_profile();
  const Header kept = read_header(reencode(file).file);
  CHECK((kept.colour_space == ColourSpace::ycck && kept.cmyk_profile.size() == 300));
  for (const ReencodeOptions& options :
       {ReencodeOptions{.convert_cmyk = true}, ReencodeOptions{.encoding = {.tune = Tune::psnr}},
        ReencodeOptions{.encoding = {.gray = true}}}) {
    const Reencoded result = reencode(file, options);
    CHECK((result.file == encode(decode(file).image.view(), options.encoding)));
    CHECK(ids_among(result.notes) == std::vector<std::string_view>{"profile-dropped"});
  }
}

TEST_CASE("a caller that converts the colours says what profile the output has") {
  const File file = cmyk_file_with_profile();
  const Image pixels = decode(file).image;
  for (const bool is_srgb : {false, true}) {
    Reader reader(file);
    PictureRows picture = rows_from(reader, read_contents(file));
    picture.change = {.size = picture.size, .from = ColourSpace::cmyk, .is_srgb = is_srgb};
    const File profile = is_srgb ? File() : make_profile(200);
    if (!is_srgb) picture.profile = profile;
    File output;
    const Sink sink = sink_into(output);
    CHECK(reencode(picture, sink).notes.empty());
    CHECK((output == encode(pixels.view(), {.metadata = {.icc_profile = profile}})));
    picture.size.width = 0;
    CHECK(error_of([&] { return reencode(picture, sink); }) == ErrorCode::invalid_argument);
  }
}

TEST_CASE("rows that have been converted to sRGB lose their profile") {
  const File file = scene_file(40, 30, {.metadata = {.icc_profile = make_profile(200)}});
  for (const bool is_srgb : {false, true}) {
    Reader reader(file);
    PictureRows picture = rows_from(reader, read_contents(file));
    picture.change.is_srgb = is_srgb;
    File output;
    std::ignore = reencode(picture, sink_into(output));
    CHECK(read_metadata(output).icc_profile.empty() == is_srgb);
  }
}

TEST_CASE("rows that are the picture as it is stored keep their profile") {
  const File file = cmyk_file_with_profile();
  Reader reader(file);
  PictureRows picture = rows_from(reader, read_contents(file));
  picture.format = PixelFormat::cmyk;
  File output;
  const Sink sink = sink_into(output);
  CHECK(reencode(picture, sink).notes.empty());
  CHECK((output == reencode(file).file));
}

TEST_CASE("re-encoding streams from a reader to a sink") {
  const File file = scene_file(900, 2000, {.attachments = {{.bytes = bytes("a trailer")}}});
  File output;
  std::vector<std::pair<double, std::size_t>> steps;
  const ReencodeOptions options{.progress = [&](double share) { steps.emplace_back(share, output.size()); }};
  Reader reader(file, options.decoding);
  const Sink sink = sink_into(output);
  CHECK(reencode(rows_from(reader, read_contents(file)), sink, options).file.empty());
  CHECK((output == reencode(file).file && holds(output, bytes("a trailer"))));
  CHECK((std::ranges::is_sorted(steps) && steps.back().first == 1));
  CHECK(steps[steps.size() / 2].second > output.size() / 8);

  double last = 0;
  std::ignore =
      reencode(file, {.encoding = {.optimize = true}, .progress = [&](double share) { last = share; }});
  CHECK(last == 1);
}

TEST_CASE("re-encoding says what is damaged or lost, or refuses if it is strict") {
  const File file = scene_file(64, 48, {.attachments = {{.bytes = bytes("a trailer")}}});
  ReencodeOptions options{.decoding = {.crop = Rectangle{0, 0, 16, 16}}};
  CHECK(ids_among(reencode(file, options).warnings) == std::vector<std::string_view>{"attachment-lost"});
  options.decoding.strict = true;
  CHECK(error_of([&] { return reencode(file, options); }) == ErrorCode::not_lossless);
  const std::span cut = std::span(file).first(file.size() - 200);
  CHECK(reencode(cut).warnings.at(0).is_damage());
  CHECK(error_of([&] { return reencode(cut, {.decoding = {.strict = true}}); }) == ErrorCode::corrupt);
}

TEST_CASE("either side's cancellation stops re-encoding, in the middle or once the rows are in") {
  const File file = scene_file(200, 200);
  for (const bool is_deferred : {false, true}) {
    for (const bool is_decoders : {false, true}) {
      Cancellation cancellation;
      ReencodeOptions options{.encoding = {.optimize = is_deferred}, .progress = [&](double share) {
                                if (share >= 0.5) cancellation.cancel();
                              }};
      (is_decoders ? options.decoding.cancellation : options.encoding.cancellation) = &cancellation;
      CHECK(error_of([&] { return reencode(file, options); }) == ErrorCode::cancelled);
    }
  }
}

TEST_CASE("re-encoding on several threads gives the same bytes, and calls back on the caller's") {
  const File file = scene_file(900, 2000);
  ThreadPool pool(3);
  const ReencodeOptions options{{.threads = 0, .pool = &pool}, {.threads = 0}};
  Reader reader(file, options.decoding);
  File output;
  bool is_on_caller = true;
  const auto sink = [&, caller = std::this_thread::get_id()](std::span<const std::uint8_t> more) {
    is_on_caller = is_on_caller && std::this_thread::get_id() == caller;
    output.insert(output.end(), more.begin(), more.end());
  };
  CHECK(reencode(rows_from(reader), sink, options).height == 2000);
  CHECK((is_on_caller && output == reencode(file).file));
}

TEST_CASE("the memory limit binds encoding and re-encoding") {
  const Image picture = make_picture(Pattern::scene, 200, 100);
  const File file = encode(picture.view(), {.max_memory_bytes = 1});
  CHECK((encode(picture.view(), {.progressive = true, .max_memory_bytes = 180'000}) ==
         encode(picture.view(), {.progressive = true})));
  CHECK(error_of([&] {
          return encode(picture.view(), {.progressive = true, .max_memory_bytes = 179'999});
        }) == ErrorCode::limit_exceeded);
  CHECK(contains(message_of([&] {
                   return encode(picture.view(), {.fit = Size{9, 9}, .max_memory_bytes = 9000});
                 }),
                 "resizing"));

  // Each side has a limit of its own.
  ReencodeOptions options{{.limits = {.max_memory_bytes = 50'000}}, {.optimize = true}};
  CHECK((reencode(file, options).file == reencode(file, {{}, options.encoding}).file));
  options.encoding.max_memory_bytes = 50'000;
  CHECK(error_of([&] { return reencode(file, options); }) == ErrorCode::limit_exceeded);
  CHECK(contains(message_of([&] { return reencode(file, {{}, {.max_memory_bytes = 1000}}); }), "the output"));
}

TEST_CASE("optimizing fits the memory that is foreseen for it") {
  for (const File& file :
       {scene_file(160, 120, {.subsampling = Subsampling::s444}), scene_file(160, 120, {.gray = true})}) {
    for (const std::optional<double> target : {std::optional<double>(), std::optional(60.0)}) {
      OptimizeOptions options{.target_ssimulacra2 = target};
      options.limits.max_memory_bytes = memory_to_optimize(file, options);
      CHECK(optimize(file, options).file.size() < file.size());
      options.limits.max_memory_bytes /= 2;
      CHECK(error_of([&] { return optimize(file, options); }) == ErrorCode::limit_exceeded);
    }
  }
}

TEST_CASE("the difference of two pictures") {
  const Image a = make_picture(Pattern::scene, 30, 20);
  Image b = a;
  b.pixels[1] = static_cast<std::uint8_t>(a.pixels[1] < 128 ? a.pixels[1] + 51 : a.pixels[1] - 51);
  const Difference difference = measure_difference(a.view(), b.view());
  CHECK(difference.largest_error == 51);
  CHECK(std::abs(difference.psnr - 10 * std::log10(25.0 * 1800)) < 1e-9);
  CHECK(std::abs(difference.channel_psnr.at(1) - 10 * std::log10(25.0 * 600)) < 1e-9);
  CHECK((std::isinf(difference.channel_psnr.at(0)) && std::isinf(difference.channel_psnr.at(2))));
  const Image other = converted(a.view(), PixelFormat::bgr);
  CHECK(error_of([&] { return measure_difference(a.view(), other.view()); }) == ErrorCode::invalid_argument);
}

}  // namespace
}  // namespace jfif::test
