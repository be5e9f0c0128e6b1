// Splitting Motion JPEG.
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/streams.hpp"

namespace jfif::test {
namespace {

File multipart_header() {
  return bytes("\r\n--frame\r\nContent-Type: image/jpeg\r\n\r\n");
}

TEST_CASE("frames are found bare or in multipart, however the bytes come") {
  EncodeOptions coarse{.quality = 50, .quantization_tables = {{}}};
  coarse.quantization_tables[0].fill(255);
  coarse.quantization_tables[0][1] = 0xD8;  // So the table reads FF D8 FF.
  const std::vector<File> frames{scene_file(32, 24, {.restart_interval = 1}),
                                 scene_file(32, 24, {.metadata = {.exif = make_exif(1, scene_file(8, 8))}}),
                                 scene_file(1, 1, {.gray = true}), scene_file(32, 24, coarse),
                                 scene_file(40, 24, {.progressive = true})};
  for (const File& between : {File{}, multipart_header(), File{0, 0xFF, 0xFF}}) {
    File stream;
    for (const File& frame : frames) stream = stream + between + frame;
    for (const std::size_t piece : {1U, 7U, 100'000U}) CHECK((frames_of(stream + between, piece) == frames));
  }
}

TEST_CASE("a preview in a whole frame is no frame, whatever follows its segment") {
  const File file = scene_file(32, 24);
  const File preview = scene_file(8, 8);
  const auto seam = preview.begin() + static_cast<std::ptrdiff_t>(find_segment(preview, "SOF0").offset);
  for (const File& metadata :
       {segment(0xED, preview) + File{0xFF}, segment(0xE1, preview) + File{0, 0},
        segment(0xE2, File(preview.begin(), seam)) + segment(0xE2, File(seam, preview.end()))}) {
    const File frame = spliced(file, 2, 0, metadata);
    CHECK((frames_of(frame + frame, 100) == std::vector{frame, frame}));
  }
}

TEST_CASE("a frame is given as soon as its EOI has come") {
  const File frame = scene_file(32, 24);
  FrameSplitter splitter;
  splitter.feed(std::span(frame).first(frame.size() - 1));
  CHECK(splitter.next().empty());
  splitter.feed(std::span(frame).last(1));
  CHECK(splitter.next().size() == frame.size());
}

TEST_CASE("a frame without Huffman tables becomes a whole file") {
  const File file = scene_file(32, 24);
  const std::vector<File> frames = frames_of(without(file, "DHT"), 50);
  REQUIRE(frames.size() == 1);
  CHECK(same_pixels(decode(frames[0], {.strict = true}).image, decode(file).image));
}

TEST_CASE("a frame that is cut off anywhere costs no other") {
  const auto from_camera = [](std::uint32_t width, std::uint32_t thumbnail_width) {
    return scene_file(width, 16, {.metadata = {.exif = make_exif(1, scene_file(thumbnail_width, 8))}});
  };
  const bool has_exif = GENERATE(false, true);
  const File first = has_exif ? from_camera(16, 8) : scene_file(16, 16);
  const File second = has_exif ? from_camera(24, 24) : scene_file(24, 16);
  for (const File& between : {File{}, multipart_header()}) {
    for (std::size_t size = 3; size < first.size(); ++size) {
      const std::vector<File> frames =
          frames_of(File(first.data(), first.data() + size) + between + second + between + first, 100);
      CAPTURE(has_exif, between.size(), size);
      REQUIRE(frames.size() == 3);
      REQUIRE((frames[1] == second && frames[2] == first));
    }
  }
}

TEST_CASE("a frame that has lost its start, or has no end, is not lost in silence") {
  const File frame = scene_file(16, 16);
  CHECK((frames_of(spliced(frame, 0, 1) + frame, 9) == std::vector{bytes("\xFF\xD9"), frame}));

  const File endless = spliced(frame, frame.size() - 2, 2, File(50'000, 1));
  const std::vector<File> frames = frames_of(endless + frame, 1000, {.max_memory_bytes = 10'000});
  REQUIRE(frames.size() == 2);
  CHECK((frames[0].size() < 12'000 && frames[1] == frame));
}

}  // namespace
}  // namespace jfif::test
