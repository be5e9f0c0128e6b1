// A Writer that has no sink.
#include "support/catch.hpp"
#include "support/files.hpp"

namespace jfif::test {
namespace {

ImageView band_of(const Image& picture, std::uint32_t top, std::uint32_t count) {
  return {picture.view().row(top).data(), picture.width, count, picture.stride(), picture.format};
}

void take_from(Writer& writer, std::size_t most, File& file) {
  const auto bytes = writer.output().first(std::min(most, writer.output().size()));
  file.insert(file.end(), bytes.begin(), bytes.end());
  writer.consume(bytes.size());
}

std::vector<EncodeOptions> ways_to_write() {
  const Metadata metadata{.icc_profile = make_profile(70'000), .comments = {"a comment"}};
  return {
      {},
      {.restart_interval = 3, .metadata = metadata},
      {.gray = true, .optimize = true},
      {.metadata = metadata, .progressive = true},
      {.subsampling = Subsampling::automatic, .tune = Tune::visual},
      {.target_size = 75'000, .metadata = metadata},
      {.fit = Size{90, 90}},
      {.attachments = {{.bytes = bytes("a trailer")}}},
      {.attachments = {{.kind = Attachment::Kind::picture, .bytes = scene_file(20, 20), .index_number = 2}}}};
}

TEST_CASE("any way of giving rows and taking bytes gives encode()'s file") {
  std::mt19937 random(1);
  const auto check = [&](const Image& picture, const EncodeOptions& options) {
    const File expected = encode(picture.view(), options);
    for (const int most : {1, 100, 100'000}) {
      File file;
      Writer writer(picture.width, picture.height, picture.format, options);
      for (std::uint32_t y = 0, count = 0; y < picture.height; y += count) {
        take_from(writer, static_cast<std::size_t>(between(random, 0, most)), file);
        count = std::min(static_cast<std::uint32_t>(between(random, 0, 20)), picture.height - y);
        writer.write_rows(band_of(picture, y, count));
      }
      writer.finish();
      Writer moved = std::move(writer);
      while (!moved.output().empty()) take_from(moved, static_cast<std::size_t>(most), file);
      REQUIRE((file == expected));
    }
  };
  for (const EncodeOptions& options : ways_to_write()) check(make_picture(Pattern::scene, 203, 157), options);
  check(make_cmyk(70, 50), {});
}

TEST_CASE("the headers come before the first row and the tables after it, with room for a segment between") {
  const Image picture = make_picture(Pattern::scene, 40, 40);
  for (const bool progressive : {false, true}) {
    const EncodeOptions options{.progressive = progressive};
    Writer writer(40, 40, picture.format, options);
    File file;
    take_from(writer, SIZE_MAX, file);
    file = file + segment(0xFE, bytes("the caller's"));
    writer.write_rows(picture.view());
    writer.finish();
    take_from(writer, SIZE_MAX, file);
    CHECK((file == with_segment(encode(picture.view(), options), segment(0xFE, bytes("the caller's")))));
  }
}

TEST_CASE("a caller who drains a writer never finds more than a row of MCUs in it") {
  const Image picture = make_picture(Pattern::noise, 256, 1600);
  Writer writer(picture.width, picture.height, picture.format);
  File file;
  std::size_t most = 0;
  for (std::uint32_t y = 0; y < picture.height; ++y) {
    writer.write_rows(band_of(picture, y, 1));
    most = std::max(most, writer.output().size());
    take_from(writer, SIZE_MAX, file);
  }
  writer.finish();
  CHECK(writer.output().size() == 2);  // EOI
  CHECK(most < file.size() / 50);
  CHECK(error_of([&] { writer.consume(3); }) == ErrorCode::invalid_argument);
}

}  // namespace
}  // namespace jfif::test
