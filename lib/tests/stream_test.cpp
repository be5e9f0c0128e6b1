// StreamDecoder, and how little a Reader asks of its source.
#include "support/damage.hpp"
#include "support/scans.hpp"
#include "support/streams.hpp"

namespace jfif::test {
namespace {

using Span = std::span<const std::uint8_t>;

File with_height(File file, std::uint16_t declared, std::uint16_t later) {
  const std::string frame = read_header(file).progressive ? "SOF2" : "SOF0";
  const Found scan = find_segment(file, "scan");
  file = spliced(file, scan.offset + scan.size, 0, segment(0xDC, number(later, 2, true)));
  return spliced(file, find_segment(file, frame).offset + 5, 2, number(declared, 2, true));
}

std::vector<File> files_to_stream() {
  const File plain = scene_file(75, 50);
  const File progressive = scene_file(75, 50, {.restart_interval = 7, .progressive = true});
  return {plain,
          progressive,
          scene_file(130, 90, {.quality = 97, .progressive = true}),
          scene_file(130, 90, {.quality = 98, .optimize = true, .restart_interval = 2}),
          scene_file(40, 40, {.gray = true, .metadata = {.exif = make_exif(6, scene_file(8, 8))}}),
          make_file({.codes = Codes::complete, .mcus = {5, 4}, .restart_interval = 3}),
          make_file({.codes = Codes::all_long, .mcus = {4, 3}}),
          with_height(plain, 0, 50),
          with_height(plain, 80, 50),
          with_height(progressive, 20, 50),
          plain + plain};
}

File spoilt(File file, std::mt19937& random) {
  const auto at = static_cast<std::size_t>(between(random, 2, static_cast<int>(file.size()) - 1));
  const std::size_t size = std::min(static_cast<std::size_t>(between(random, 1, 400)), file.size() - at);
  const auto byte = static_cast<std::uint8_t>(random());
  switch (between(random, 0, 6)) {
    case 0: return spliced(file, at, 1, {byte});
    case 1: return spliced(file, at, size);
    case 2: return spliced(file, at, size, File(size, 0));
    case 3: return spliced(file, at, 0, File(size, 0xFF));
    case 4: return spliced(file, at, 0, {0xFF, static_cast<std::uint8_t>(0xD0 + byte % 12)});
    case 5: return spliced(file, at, 0, File(&file[at], &file[at] + size));
    default: return spliced(file, at + 1, file.size() - at - 1);
  }
}

TEST_CASE("any split of any file gives decode()'s pixels and warnings") {
  const std::vector<DecodeOptions> all_options{{},
                                               {},
                                               {.format = PixelFormat::bgra, .strict = true},
                                               {.scale = Scale::half, .orient = true},
                                               {.crop = Rectangle{3, 5, 20, 12}},
                                               {.size = Size{31, 47}, .orientation = 7}};
  std::mt19937 random(1);
  for (const File& whole : files_to_stream()) {
    for (std::size_t round = 0; round < 48; ++round) {
      File file = whole;
      for (std::size_t i = 0; i < round / all_options.size() % 3 && file.size() > 2; ++i)
        file = spoilt(file, random);
      DecodeOptions options = all_options[round % all_options.size()];
      options.limits.max_pixels = 100'000;
      const int longest = std::array{1, 9, 700, 100'000}[static_cast<std::size_t>(between(random, 0, 3))];
      CAPTURE(whole.size(), round, longest);
      const Decoding expected = decoding_of(file, options);
      const Decoding streamed = streamed_decoding_of(file, options, longest, random);
      REQUIRE(streamed.remarks == expected.remarks);
      REQUIRE((streamed == expected));
    }
  }
}

TEST_CASE("a long stretch without a marker may come a byte at a time") {
  const File file = scene_file(64, 64, {.restart_interval = 1});
  const std::size_t in_scan = restart_offsets(file)[3];
  std::mt19937 random(1);
  for (const std::size_t at : {std::size_t{20}, in_scan, file.size() - 2}) {
    for (const int filler : {0x00, 0xFF}) {
      const File padded = spliced(file, at, 0, File(70'000, static_cast<std::uint8_t>(filler)));
      REQUIRE((streamed_decoding_of(padded, {}, 1, random) == decoding_of(padded)));
    }
  }
}

TEST_CASE("a stream's rows are final as soon as their bytes have come") {
  const File file = scene_file(320, 240, {.subsampling = Subsampling::s444, .restart_interval = 40});
  const Image whole = decode(file).image;
  StreamDecoder stream;
  CHECK(stream.pixels().height == 0);
  const std::size_t data = find_segment(file, "scan").offset;
  stream.feed(Span(file).first(data - 1));
  CHECK(!stream.header());
  stream.feed(Span(file).subspan(data - 1, 1));
  REQUIRE(stream.header());
  CHECK(stream.header()->height == 240);

  std::size_t fed = data;
  std::uint32_t rows = 0;
  for (const std::size_t marker : restart_offsets(file)) {
    stream.feed(Span(file).subspan(fed, marker + 2 - fed));
    fed = marker + 2;
    REQUIRE(stream.rows() == (rows += 8));
    REQUIRE(std::ranges::equal(stream.pixels().row(rows - 1), whole.view().row(rows - 1)));
    REQUIRE(std::ranges::max(stream.pixels().row(rows)) == 0);
  }
  CHECK((rows == 232 && stream.scans() == 0 && !stream.done()));
}

TEST_CASE("a progressive stream shows the picture of its scans so far") {
  const File file = scene_file(200, 120, {.progressive = true});
  const auto scans = static_cast<std::uint32_t>(std::ranges::count(marker_names(file), "SOS"));
  REQUIRE(scans > 3);
  StreamDecoder stream({.fit = Size{100, 100}});
  std::size_t fed = 0;
  for (std::uint32_t scan = 1; scan < scans; ++scan) {
    const Found next = find_segment(file, "scan", scan);
    fed += stream.feed(Span(file).subspan(fed, next.offset + next.size / 2 - fed));
    const Found last = find_segment(file, "scan", scan - 1);
    const File so_far = File(file.data(), file.data() + last.offset + last.size) + bytes("\xFF\xD9");
    REQUIRE(stream.scans() == scan);
    REQUIRE(stream.rows() == 0);
    REQUIRE(same_pixels(converted(stream.pixels(), PixelFormat::rgb),
                        decode(so_far, {.fit = Size{100, 100}}).image));
  }
  stream.feed(Span(file).subspan(fed));
  CHECK((stream.done() && stream.rows() == 60 && stream.scans() == scans));
}

/// Files whose end can be known from their own bytes, though something is wrong with most of them.
std::vector<File> self_contained_files() {
  const File plain = scene_file(100, 80);
  const File restarted = scene_file(100, 80, {.restart_interval = 3});
  return {plain,
          scene_file(1, 1, {.gray = true}),
          scene_file(100, 80, {.progressive = true}),
          with_height(plain, 0, 80),
          spliced(plain, find_segment(plain, "DQT").offset, 0, {0}),
          spliced(plain, plain.size() - 2, 0, {0}),
          spliced(plain, plain.size() - 2, 0, segment(0xFE, bytes("after the scan"))),
          spliced(plain, plain.size() - 300, 100),
          spliced(restarted, restart_offsets(restarted)[2] + 5, 9)};
}

TEST_CASE("a stream stops at EOI, and needs nothing after it") {
  for (const File& file : self_contained_files()) {
    for (const DecodeOptions& options : {DecodeOptions{}, DecodeOptions{.crop = Rectangle{0, 0, 1, 1}}}) {
      StreamDecoder exact(options);
      for (const std::uint8_t byte : file) {
        REQUIRE(!exact.done());
        REQUIRE(exact.feed({&byte, 1}) == 1);
      }
      CHECK((exact.done() && exact.size() == file.size()));
      CHECK(exact.feed(file) == 0);

      StreamDecoder followed(options);
      CHECK(followed.feed(Span(file).first(9)) == 9);
      CHECK(followed.feed(spliced(file, 0, 9) + file + File(100'000, 7)) == file.size() - 9);
    }
  }
}

TEST_CASE("a Reader asks its source for nothing that its rows can do without") {
  for (const File& file : self_contained_files()) {
    Span rest = file;
    Reader reader([&](std::span<std::uint8_t> buffer) {
      REQUIRE(!rest.empty());
      const std::size_t count = std::min(buffer.size(), rest.size());
      std::ranges::copy(rest.first(count), buffer.begin());
      rest = rest.subspan(count);
      return count;
    });
    Image image(reader.header().width, reader.header().height, decode(file).image.format);
    reader.read_rows(image.view());
    CHECK(same_pixels(image, decode(file).image));
  }

  const File frame = scene_file(1280, 720, {.quality = 90});
  std::size_t taken = 0;
  Reader reader([&](std::span<std::uint8_t> buffer) {
    const std::size_t count = std::min(buffer.size(), frame.size() - taken);
    std::copy_n(frame.data() + std::exchange(taken, taken + count), count, buffer.begin());
    return count;
  });
  reader.read_rows(Image(1280, 16, PixelFormat::rgb).view());
  CHECK(taken <= 2 * frame.size() * 32 / 720);
}

TEST_CASE("closing a stream makes damage of what is missing") {
  const File file = scene_file(100, 80);
  StreamDecoder half;
  half.feed(Span(file).first(file.size() / 2));
  CHECK(half.warnings().empty());
  half.close();
  CHECK((half.done() && half.rows() == 80 && has_damage(half.warnings())));

  StreamDecoder headless;
  headless.feed(Span(file).first(30));
  CHECK(error_of([&] { headless.close(); }) == ErrorCode::truncated);
  CHECK(error_of([&] { return headless.feed(file); }) == ErrorCode::truncated);
  CHECK(!headless.done());
}

TEST_CASE("a stream keeps to its limits, and can be cancelled") {
  const File file = scene_file(100, 80, {.progressive = true});
  CHECK(error_of([&] { return StreamDecoder({.limits = {.max_memory_bytes = 30'000}}).feed(file); }) ==
        ErrorCode::limit_exceeded);
  Cancellation cancellation;
  StreamDecoder stream({.cancellation = &cancellation});
  const std::size_t fed = stream.feed(Span(file).first(find_segment(file, "scan", 1).offset));
  cancellation.cancel();
  CHECK(error_of([&] { return stream.feed(Span(file).subspan(fed)); }) == ErrorCode::cancelled);
  CHECK(stream.scans() == 1);
}

TEST_CASE("a stream may end anywhere in or after the DNL segment that corrects its height") {
  const File file = scene_file(24, 40);
  const File late = spliced(patched(file, "SOF0", 2, 70), file.size() - 2, 0, segment(0xDC, {0, 40}));
  std::mt19937 random(1);
  for (std::size_t cut = 0; cut <= 8; ++cut) {
    const std::span start = std::span(late).first(late.size() - cut);
    CAPTURE(cut);
    CHECK((streamed_decoding_of(start, {}, 50, random) == decoding_of(start)));
  }
}

TEST_CASE("damage that reads as a DNL segment changes no height, however the bytes come") {
  const File file = scene_file(96, 80);
  std::mt19937 random(1);
  for (const std::size_t from_end : {std::size_t{100}, std::size_t{1100}}) {
    const File damaged = spliced(file, file.size() - from_end, 0, segment(0xDC, {0, 200}) + File{1, 2});
    CHECK(read_header(damaged).height == 80);
    for (const int longest : {1, 5000})
      CHECK((streamed_decoding_of(damaged, {}, longest, random) == decoding_of(damaged)));
  }
}

}  // namespace
}  // namespace jfif::test
