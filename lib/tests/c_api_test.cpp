#include <jfif/jfif.h>

#include <thread>
#include <utility>

#include "support/catch.hpp"
#include "support/drawings.hpp"

namespace jfif::test {
namespace {

/// A codec, and room for what its calls return.
struct Handle {
  File take_file() {
    File file(memory, memory + size);
    jfif_free(std::exchange(memory, nullptr));
    return file;
  }

  [[nodiscard]] std::vector<std::string> warning_ids() const {
    std::vector<std::string> ids;
    while (const jfif_warning* warning = jfif_codec_warning(codec, ids.size())) ids.emplace_back(warning->id);
    return ids;
  }

  std::unique_ptr<jfif_codec, decltype(&jfif_codec_destroy)> owner{jfif_codec_create(), jfif_codec_destroy};
  jfif_codec* codec = owner.get();
  std::uint8_t* memory = nullptr;
  std::size_t size = 0;
  jfif_error error{};
};

TEST_CASE("the C API encodes and decodes as the C++ one does") {
  Image picture = make_picture(Pattern::scene, 40, 30, PixelFormat::bgr);
  const jfif_image source{picture.pixels.data(), 40, 30, 120, JFIF_BGR};
  jfif_encode_options options = JFIF_ENCODE_OPTIONS_INIT;
  options.quality = 70;
  options.subsampling = 422;
  std::uint8_t* memory = nullptr;
  std::size_t size = 0;
  REQUIRE(jfif_encode(&source, &options, &memory, &size, nullptr) == JFIF_OK);
  const File file(memory, memory + size);
  jfif_free(memory);
  CHECK((file == encode(picture.view(), {.quality = 70, .subsampling = Subsampling::s422})));
  CHECK(jfif_version() == version());

  jfif_header header = JFIF_HEADER_INIT;
  jfif_decode_options half = JFIF_DECODE_OPTIONS_INIT;
  half.scale = 2;
  REQUIRE(jfif_read_header(file.data(), size, &half, &header, nullptr) == JFIF_OK);
  CHECK((header.width == 20 && header.height == 15 && header.components == 3 && header.orientation == 1));

  jfif_image decoded;
  jfif_error error;
  REQUIRE(jfif_decode(file.data(), size, nullptr, &decoded, &error) == JFIF_OK);
  CHECK(std::ranges::equal(std::span(decoded.pixels, 3600), decode(file).image.pixels));
  CHECK(jfif_decode_into(file.data(), size - 50, nullptr, &decoded, &error) == JFIF_DAMAGED);
  CHECK(contains(error.message, "cut off"));
  jfif_free(decoded.pixels);
  CHECK(jfif_decode(&file[1], size - 1, nullptr, &decoded, &error) == JFIF_NOT_JPEG);
  CHECK(decoded.pixels == nullptr);
  CHECK(jfif_encode(nullptr, nullptr, &memory, &size, &error) == JFIF_INVALID_ARGUMENT);
  options.subsampling = 421;
  CHECK(jfif_encode(&source, &options, &memory, &size, &error) == JFIF_INVALID_ARGUMENT);
}

TEST_CASE("the C API gives deep samples and planes") {
  const LosslessDrawing drawing({9, 7}, {{}, {}}, 14);
  const File file = drawing.interleaved(6, {.is_arithmetic = true});
  jfif_header header = JFIF_HEADER_INIT;
  REQUIRE(jfif_read_header(file.data(), file.size(), nullptr, &header, nullptr) == JFIF_OK);
  CHECK((header.precision == 14 && header.components == 2 && header.arithmetic == 1 && header.lossless == 1 &&
         header.colour_space == JFIF_STORED_UNKNOWN));
  const Handle handle;
  jfif_image16 image{};
  REQUIRE(jfif_codec_decode16(handle.codec, file.data(), file.size(), nullptr, &image, nullptr) == JFIF_OK);
  CHECK((image.channels == 2 && image.precision == 14 &&
         std::ranges::equal(std::span(image.samples, 126), decode16(file).image.samples)));
  jfif_free(image.samples);
  jfif_image16* planes = nullptr;
  std::size_t count = 0;
  REQUIRE(jfif_codec_decode_planes(handle.codec, file.data(), file.size(), nullptr, &planes, &count,
                                   nullptr) == JFIF_OK);
  CHECK((count == 2 && planes[1].width == 9 &&
         std::ranges::equal(std::span(planes[1].samples, 63), drawing.planes()[1].samples)));
  jfif_free(planes);
}

TEST_CASE("the C API reads and writes coefficients and abbreviated files") {
  const File file = scene_file(40, 30);
  Handle handle;
  std::uint8_t* tables = nullptr;
  jfif_decode_options options = JFIF_DECODE_OPTIONS_INIT;
  REQUIRE(jfif_codec_abbreviate(handle.codec, file.data(), file.size(), nullptr, 0, &tables,
                                &options.tables_size, &handle.memory, &handle.size, nullptr) == JFIF_OK);
  const File picture = handle.take_file();
  options.tables = tables;
  jfif_coefficients found = JFIF_COEFFICIENTS_INIT;
  CHECK(jfif_codec_read_coefficients(handle.codec, picture.data(), picture.size(), nullptr, &found,
                                     nullptr) == JFIF_CORRUPT);
  REQUIRE(jfif_codec_read_coefficients(handle.codec, picture.data(), picture.size(), &options, &found,
                                       nullptr) == JFIF_OK);
  jfif_free(tables);
  Coefficients expected = read_coefficients(file);
  expected.components[2].values[70] = found.components[2].values[70] = 77;
  REQUIRE(jfif_codec_write_coefficients(handle.codec, &found, nullptr, &handle.memory, &handle.size,
                                        nullptr) == JFIF_OK);
  CHECK((read_coefficients(handle.take_file()).components == expected.components));
  std::size_t violations = 0;
  jfif_codec_check(handle.codec, file.data(), file.size() - 100, nullptr, &violations, nullptr);
  CHECK(jfif_codec_warning(handle.codec, 0)->verdict == JFIF_VERDICT_DAMAGED);
}

TEST_CASE("the C API takes the option structs of older and newer callers") {
  const File file = scene_file(40, 30);
  struct Newer {
    jfif_decode_options known = JFIF_DECODE_OPTIONS_INIT;
    std::uint64_t unknown = 0;
  } options;
  jfif_header header = JFIF_HEADER_INIT;
  const auto status = [&] {
    return jfif_read_header(file.data(), file.size(), &options.known, &header, nullptr);
  };
  options.known.max_pixels = 1;
  CHECK(status() == JFIF_LIMIT_EXCEEDED);
  options.known.size = offsetof(jfif_decode_options, max_pixels);
  CHECK(status() == JFIF_OK);
  options.known.size = sizeof options;
  options.known.max_pixels = 0;
  CHECK(status() == JFIF_OK);
  options.unknown = 1;
  CHECK(status() == JFIF_INVALID_ARGUMENT);
}

TEST_CASE("a codec in C crops, turns and resizes, and names what goes wrong") {
  const File file = scene_file(60, 40, {.metadata = {.exif = make_exif(6)}});
  Handle handle;
  jfif_decode_options options = JFIF_DECODE_OPTIONS_INIT;
  options.format = JFIF_ABGR;
  options.orient = 1;
  options.crop = {1, 2, 30, 50};
  options.fit = {0, 20};
  Image image(12, 20, PixelFormat::abgr);
  const jfif_image view{image.pixels.data(), 12, 20, 48, JFIF_ABGR};
  REQUIRE(jfif_codec_decode_into(handle.codec, file.data(), file.size(), &options, &view, nullptr) ==
          JFIF_OK);
  CHECK(same_pixels(image, decode(file, {.format = PixelFormat::abgr,
                                         .crop = Rectangle{1, 2, 30, 50},
                                         .size = Size{12, 20},
                                         .orient = true})
                               .image));

  CHECK(jfif_codec_decode_into(handle.codec, file.data(), file.size() - 99, &options, &view, nullptr) ==
        JFIF_DAMAGED);
  CHECK(handle.warning_ids() == std::vector<std::string>{"short-data"});
  CHECK(jfif_codec_warning(handle.codec, 0)->lost_rows != 0);
  options.crop.width = 40;
  CHECK(jfif_codec_decode_into(handle.codec, file.data(), file.size(), &options, &view, &handle.error) ==
        JFIF_INVALID_ARGUMENT);
  CHECK((jfif_codec_error_id(handle.codec) == std::string("crop-outside") &&
         contains(handle.error.message, "40x60")));
  CHECK(handle.warning_ids().empty());
  CHECK(jfif_codec_decode_into(nullptr, file.data(), file.size(), nullptr, &view, nullptr) ==
        JFIF_INVALID_ARGUMENT);
}

TEST_CASE("YUV in C") {
  const File file = scene_file(30, 20, {.subsampling = Subsampling::s422});
  Handle handle;
  jfif_header header = JFIF_HEADER_INIT;
  REQUIRE(jfif_codec_read_header(handle.codec, file.data(), file.size(), nullptr, &header, nullptr) ==
          JFIF_OK);
  CHECK((header.colour_space == JFIF_STORED_YCBCR && header.subsampling == 422 &&
         header.plane_sizes[2].width == 15));
  File samples(1200);
  const std::array<jfif_plane, 3> planes{
      {{samples.data(), 30, 20, 30}, {&samples[600], 15, 20, 15}, {&samples[900], 15, 20, 15}}};
  REQUIRE(jfif_codec_decode_yuv_into(handle.codec, file.data(), file.size(), nullptr, planes.data(),
                                     nullptr) == JFIF_OK);
  const jfif_yuv yuv{30,          20, {samples.data(), &samples[600], &samples[900]}, {30, 15, 15}, 422,
                     JFIF_PLANAR, 1};
  REQUIRE(jfif_codec_encode_yuv(handle.codec, &yuv, nullptr, &handle.memory, &handle.size, nullptr) ==
          JFIF_OK);
  const YuvImage image = decode_yuv(file).image;
  YuvView view = image.view();
  view.range = YuvRange::video;
  CHECK((handle.take_file() == encode_yuv(view)));
}

TEST_CASE("metadata in C goes whole from one file to the next, and follows a crop") {
  Image picture = make_picture(Pattern::scene, 40, 30);
  const File file = encode(picture.view(), {.metadata = {.density = {DensityUnit::per_inch, 300, 200},
                                                         .icc_profile = make_profile(300),
                                                         .exif = make_exif(6, scene_file(8, 8)),
                                                         .xmp = "<x:xmpmeta/>",
                                                         .comments = {"one", ""},
                                                         .other_segments = {{9, bytes("mine")}}},
                                            .attachments = {{.bytes = bytes("a trailer")}}});
  Handle handle;
  jfif_metadata metadata = JFIF_METADATA_INIT;
  REQUIRE(jfif_codec_read_metadata(handle.codec, file.data(), file.size(), nullptr, &metadata, nullptr) ==
          JFIF_OK);
  CHECK((metadata.item_count == 7 && metadata.orientation == 6 &&
         metadata.items[6].kind == JFIF_ATTACHED_DATA));
  const jfif_image source{picture.pixels.data(), 40, 30, 120, JFIF_RGB};
  jfif_encode_options encoding = JFIF_ENCODE_OPTIONS_INIT;
  encoding.metadata = &metadata;
  REQUIRE(jfif_codec_encode(handle.codec, &source, &encoding, &handle.memory, &handle.size, nullptr) ==
          JFIF_OK);
  CHECK((handle.take_file() == file));

  jfif_decode_options decoding = JFIF_DECODE_OPTIONS_INIT;
  decoding.orient = 1;
  decoding.crop = {0, 0, 10, 10};
  REQUIRE(jfif_codec_read_metadata(handle.codec, file.data(), file.size(), &decoding, &metadata, nullptr) ==
          JFIF_OK);
  CHECK((metadata.orientation == 1 && metadata.density_x == 200));
  CHECK(handle.warning_ids() == std::vector<std::string>{"attachment-lost", "previews-dropped"});

  const jfif_item unknown{99, 0, nullptr, 0};
  metadata.items = &unknown;
  metadata.item_count = 1;
  CHECK(jfif_codec_encode(handle.codec, &source, &encoding, &handle.memory, &handle.size, nullptr) ==
        JFIF_INVALID_ARGUMENT);
}

TEST_CASE("transforms in C") {
  const File file = scene_file(40, 30);
  Handle handle;
  jfif_transform_options options = JFIF_TRANSFORM_OPTIONS_INIT;
  const auto status = [&] {
    return jfif_codec_transform(handle.codec, file.data(), file.size(), &options, &handle.memory,
                                &handle.size, nullptr);
  };
  options.rotation = 90;
  CHECK((status() == JFIF_NOT_LOSSLESS && jfif_codec_error_id(handle.codec) == std::string("needs-trim")));
  options.trim = 1;
  REQUIRE(status() == JFIF_OK);
  CHECK((handle.take_file() == transform(file, {.rotation = Rotation::by90, .trim = true}).file));
  options.progressive = 1;
  REQUIRE(status() == JFIF_OK);
  CHECK(read_header(handle.take_file()).progressive);
  options.rotation = 45;
  CHECK(status() == JFIF_INVALID_ARGUMENT);
}

TEST_CASE("optimizing and progressive files in C") {
  Image picture = make_picture(Pattern::scene, 200, 150);
  const jfif_image source{picture.pixels.data(), picture.width, picture.height, picture.stride(), JFIF_RGB};
  Handle handle;
  jfif_encode_options encoding = JFIF_ENCODE_OPTIONS_INIT;
  encoding.progressive = 1;
  encoding.restart_interval = 1;
  REQUIRE(jfif_codec_encode(handle.codec, &source, &encoding, &handle.memory, &handle.size, nullptr) ==
          JFIF_OK);
  const File file = handle.take_file();
  jfif_optimize_options options = JFIF_OPTIMIZE_OPTIONS_INIT;
  for (const int progressive : {0, -1, 1}) {
    options.progressive = progressive;
    REQUIRE(jfif_codec_optimize(handle.codec, file.data(), file.size(), &options, &handle.memory,
                                &handle.size, nullptr) == JFIF_OK);
    CHECK(
        (handle.take_file() == encode(picture.view(), {.optimize = true, .progressive = progressive >= 0})));
  }
}

TEST_CASE("turning upright, removing the location and framing in C") {
  const File file = scene_file(64, 48, {.metadata = {.exif = make_exif(6)}});
  Handle handle;
  jfif_optimize_options optimizing = JFIF_OPTIMIZE_OPTIONS_INIT;
  optimizing.auto_orient = optimizing.strip_location = 1;
  REQUIRE(jfif_codec_optimize(handle.codec, file.data(), file.size(), &optimizing, &handle.memory,
                              &handle.size, nullptr) == JFIF_OK);
  CHECK((handle.take_file() == optimize(file, {.strip_location = true, .auto_orient = true}).file));

  jfif_decode_options decoding = JFIF_DECODE_OPTIONS_INIT;
  decoding.fill = {20, 20};
  decoding.bilinear = 1;
  decoding.flip = JFIF_FLIP_VERTICAL;
  decoding.fail_on_damage = 1;
  Image pixels(20, 20, PixelFormat::rgb);
  const jfif_image image{pixels.pixels.data(), 20, 20, 60, JFIF_RGB};
  REQUIRE(jfif_decode_into(file.data(), file.size(), &decoding, &image, nullptr) == JFIF_OK);
  CHECK(same_pixels(
      pixels,
      decode(file, {.fill = Size{20, 20}, .filter = Resampling::bilinear, .flip = Flip::vertical}).image));
  CHECK(jfif_decode_into(file.data(), file.size() - 300, &decoding, &image, nullptr) == JFIF_CORRUPT);
}

TEST_CASE("re-encoding in C") {
  const File file =
      encode(make_cmyk(60, 40).view(), {.metadata = {.exif = make_exif(6), .comments = {"gone"}}});
  Handle handle;
  REQUIRE(jfif_codec_reencode(handle.codec, file.data(), file.size(), nullptr, &handle.memory, &handle.size,
                              nullptr) == JFIF_OK);
  CHECK((handle.take_file() == reencode(file).file));

  jfif_decode_options decoding = JFIF_DECODE_OPTIONS_INIT;
  decoding.orient = 1;
  jfif_encode_options encoding = JFIF_ENCODE_OPTIONS_INIT;
  encoding.dpi = 72;
  jfif_reencode_options options = JFIF_REENCODE_OPTIONS_INIT;
  options.decoding = &decoding;
  options.encoding = &encoding;
  options.strip = options.convert_cmyk = 1;
  const auto status = [&](std::size_t size) {
    return jfif_codec_reencode(handle.codec, file.data(), size, &options, &handle.memory, &handle.size,
                               nullptr);
  };
  REQUIRE(status(file.size() - 99) == JFIF_DAMAGED);
  const Header header = read_header(handle.take_file());
  CHECK((header.width == 40 && header.colour_space == ColourSpace::ycbcr &&
         header.metadata.comments.empty() && header.metadata.density.x == 72));
  encoding.optimize = 1;
  encoding.max_memory = 1000;
  CHECK(status(file.size()) == JFIF_LIMIT_EXCEEDED);
}

TEST_CASE("checking and summarizing in C") {
  const File thumbnail = scene_file(8, 8);
  const File file = scene_file(
      40, 30, {.metadata = {.density = {DensityUnit::per_inch, 300, 200}, .exif = make_exif(6, thumbnail)}});
  Handle handle;
  std::size_t violations = 9;
  REQUIRE(jfif_codec_check(handle.codec, thumbnail.data(), thumbnail.size(), nullptr, &violations, nullptr) ==
          JFIF_OK);
  CHECK((violations == 0 && handle.warning_ids().empty()));
  REQUIRE(jfif_codec_check(handle.codec, thumbnail.data(), thumbnail.size() - 2, nullptr, &violations,
                           nullptr) == JFIF_OK);
  REQUIRE(handle.warning_ids() == std::vector<std::string>{"missing-eoi"});
  const jfif_warning& finding = *jfif_codec_warning(handle.codec, 0);
  CHECK(
      (violations == 1 && finding.severity == JFIF_VIOLATION && finding.clause == std::string("T.81 B.2.1")));
  jfif_decode_options options = JFIF_DECODE_OPTIONS_INIT;
  options.max_pixels = 100;
  CHECK(jfif_codec_check(handle.codec, file.data(), file.size(), &options, &violations, nullptr) ==
        JFIF_LIMIT_EXCEEDED);

  jfif_metadata metadata = JFIF_METADATA_INIT;
  jfif_summary summary = JFIF_SUMMARY_INIT;
  REQUIRE(jfif_codec_read_metadata(handle.codec, file.data(), file.size(), nullptr, &metadata, nullptr) ==
          JFIF_OK);
  REQUIRE(jfif_codec_summarize(handle.codec, &metadata, &summary, nullptr) == JFIF_OK);
  CHECK((summary.orientation == 6 && summary.density_unit == JFIF_PER_INCH && summary.density_y == 200));
  REQUIRE(summary.embedded_count == 1);
  CHECK((summary.embedded->kind == JFIF_ATTACHED_PREVIEW && summary.embedded->size == thumbnail.size() &&
         contains(summary.embedded->name, "thumbnail")));
}

TEST_CASE("a cancellation in C stops every job") {
  Image picture = make_picture(Pattern::scene, 40, 30);
  const jfif_image image{picture.pixels.data(), 40, 30, 120, JFIF_RGB};
  const File file = encode(picture.view());
  Handle handle;
  const auto statuses = [&](const jfif_cancellation* cancellation) {
    jfif_decode_options decoding = JFIF_DECODE_OPTIONS_INIT;
    jfif_encode_options encoding = JFIF_ENCODE_OPTIONS_INIT;
    jfif_transform_options turning = JFIF_TRANSFORM_OPTIONS_INIT;
    jfif_optimize_options optimizing = JFIF_OPTIMIZE_OPTIONS_INIT;
    jfif_reencode_options reencoding = JFIF_REENCODE_OPTIONS_INIT;
    decoding.cancellation = encoding.cancellation = turning.cancellation = optimizing.cancellation =
        cancellation;
    reencoding.decoding = &decoding;
    const auto with_output = [&](auto call, auto... arguments) {
      const jfif_status status = call(handle.codec, arguments..., &handle.memory, &handle.size, nullptr);
      handle.take_file();
      return status;
    };
    return std::vector{
        jfif_codec_decode_into(handle.codec, file.data(), file.size(), &decoding, &image, nullptr),
        with_output(jfif_codec_encode, &image, &encoding),
        with_output(jfif_codec_transform, file.data(), file.size(), &turning),
        with_output(jfif_codec_optimize, file.data(), file.size(), &optimizing),
        with_output(jfif_codec_reencode, file.data(), file.size(), &reencoding)};
  };
  using Owned = std::unique_ptr<jfif_cancellation, decltype(&jfif_cancellation_destroy)>;
  for (const std::uint32_t timeout_ms : {0U, UINT32_MAX}) {
    const Owned cancellation(jfif_cancellation_create(timeout_ms), jfif_cancellation_destroy);
    CHECK(statuses(cancellation.get()) == std::vector(5, JFIF_OK));
    jfif_cancellation_cancel(cancellation.get());
    CHECK(statuses(cancellation.get()) == std::vector(5, JFIF_CANCELLED));
    CHECK(jfif_codec_error_id(handle.codec) == std::string("cancelled"));
  }
  const Owned soon(jfif_cancellation_create(1), jfif_cancellation_destroy);
  const Cancellation later(Cancellation::Clock::now() + std::chrono::milliseconds(1));
  while (!later.is_cancelled()) std::this_thread::yield();
  CHECK(statuses(soon.get()) == std::vector(5, JFIF_CANCELLED));
  CHECK(statuses(nullptr) == std::vector(5, JFIF_OK));
}

TEST_CASE("rows in C go from a source to a sink, either of which may fail") {
  const File file = scene_file(40, 30, {.metadata = {.comments = {"kept"}}});
  std::span<const std::uint8_t> rest = file;
  const jfif_source source = [](void* context, std::uint8_t* buffer, std::size_t size) -> std::ptrdiff_t {
    auto& bytes = *static_cast<std::span<const std::uint8_t>*>(context);
    if (bytes.empty() || size == 0) return 0;
    *buffer = bytes[0];
    bytes = bytes.subspan(1);
    return 1;
  };
  const jfif_sink sink = [](void* context, const std::uint8_t* bytes, std::size_t size) {
    if (context == nullptr) return -1;
    std::copy_n(bytes, size, std::back_inserter(*static_cast<File*>(context)));
    return 0;
  };
  Handle handle;
  jfif_header header = JFIF_HEADER_INIT;
  jfif_metadata metadata = JFIF_METADATA_INIT;
  REQUIRE(jfif_codec_start_reading(handle.codec, source, &rest, nullptr, &header, &metadata, nullptr) ==
          JFIF_OK);
  File band(10 * 120);
  const jfif_image shape{nullptr, header.width, header.height, 0, JFIF_RGB};
  const jfif_image rows{band.data(), 40, 10, 120, JFIF_RGB};
  jfif_encode_options options = JFIF_ENCODE_OPTIONS_INIT;
  options.metadata = &metadata;
  File result;
  REQUIRE(jfif_codec_start_writing(handle.codec, sink, &result, &shape, &options, nullptr) == JFIF_OK);
  for (int i = 0; i < 3; ++i) {
    REQUIRE(jfif_codec_read_rows(handle.codec, &rows, nullptr) == JFIF_OK);
    REQUIRE(jfif_codec_write_rows(handle.codec, &rows, nullptr) == JFIF_OK);
  }
  REQUIRE(jfif_codec_finish_writing(handle.codec, nullptr) == JFIF_OK);
  CHECK((result == encode(decode(file).image.view(), {.metadata = {.comments = {"kept"}}})));
  CHECK(jfif_codec_read_rows(handle.codec, &rows, nullptr) == JFIF_INVALID_ARGUMENT);

  REQUIRE(jfif_codec_start_writing(handle.codec, sink, nullptr, &rows, nullptr, nullptr) == JFIF_OK);
  REQUIRE(jfif_codec_write_rows(handle.codec, &rows, nullptr) == JFIF_OK);
  CHECK(jfif_codec_finish_writing(handle.codec, nullptr) == JFIF_CALLBACK_FAILED);
  CHECK(jfif_codec_write_rows(handle.codec, &rows, nullptr) == JFIF_INVALID_ARGUMENT);
  const jfif_source broken = [](void*, std::uint8_t*, std::size_t) -> std::ptrdiff_t { return -1; };
  CHECK(jfif_codec_start_reading(handle.codec, broken, nullptr, nullptr, &header, nullptr, nullptr) ==
        JFIF_CALLBACK_FAILED);
}

TEST_CASE("the C API decodes a stream") {
  const File file = scene_file(40, 100);
  jfif_decode_options options = JFIF_DECODE_OPTIONS_INIT;
  options.format = JFIF_BGRA;
  for (const bool is_whole : {true, false}) {
    jfif_stream_decoder* stream = nullptr;
    REQUIRE(jfif_stream_decoder_create(&options, &stream, nullptr) == JFIF_OK);
    const std::unique_ptr<jfif_stream_decoder, void (*)(jfif_stream_decoder*)> owner(
        stream, jfif_stream_decoder_destroy);
    CHECK(jfif_stream_decoder_header(stream) == nullptr);
    const std::size_t most = file.size() - 100;
    CHECK(jfif_stream_decoder_feed(stream, file.data(), most, nullptr, nullptr) == JFIF_OK);
    const jfif_header* header = jfif_stream_decoder_header(stream);
    CHECK((header != nullptr && header->height == 100));
    jfif_image pixels{};
    std::uint32_t rows = 0;
    CHECK(jfif_stream_decoder_pixels(stream, &pixels, &rows, nullptr) == JFIF_OK);
    CHECK((rows > 50 && rows < 100 && jfif_stream_decoder_done(stream) == 0));
    const Image whole = decode(file, {.format = PixelFormat::bgra}).image;
    CHECK(std::equal(pixels.pixels, pixels.pixels + rows * 160, whole.pixels.begin()));

    const File rest = is_whole ? spliced(file, 0, most) + file : File{};
    std::size_t taken = 1;
    CHECK(jfif_stream_decoder_feed(stream, rest.data(), rest.size(), &taken, nullptr) == JFIF_OK);
    CHECK(jfif_stream_decoder_close(stream, nullptr) == (is_whole ? JFIF_OK : JFIF_DAMAGED));
    CHECK((taken == (is_whole ? 100U : 0U) && jfif_stream_decoder_size(stream) == most + taken));
    CHECK((jfif_stream_decoder_done(stream) == 1 && jfif_stream_decoder_scans(stream) == 1));
    CHECK((jfif_stream_decoder_warning(stream, 0) == nullptr) == is_whole);
  }
  jfif_stream_decoder* stream = nullptr;
  REQUIRE(jfif_stream_decoder_create(nullptr, &stream, nullptr) == JFIF_OK);
  CHECK(jfif_stream_decoder_feed(stream, &file[1], 9, nullptr, nullptr) == JFIF_NOT_JPEG);
  CHECK(std::string_view(jfif_stream_decoder_error_id(stream)) == "missing-soi");
  jfif_stream_decoder_destroy(stream);
  CHECK(jfif_stream_decoder_close(nullptr, nullptr) == JFIF_INVALID_ARGUMENT);
}

}  // namespace
}  // namespace jfif::test
