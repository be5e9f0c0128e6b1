// Odd, damaged and unsupported files.
#include "support/damage.hpp"

namespace jfif::test {
namespace {

TEST_CASE("harmless oddities decode whole") {
  const File file = scene_file(64, 64, {.restart_interval = 4});
  const std::size_t dqt = find_segment(file, "DQT").offset;
  const std::size_t restart = restart_offsets(file)[1];
  const std::size_t eoi = file.size() - 2;
  const std::vector<std::tuple<const char*, File, bool>> cases{
      {"no DHT", without(file, "DHT"), true},
      {"no APP0", without(file, "APP0"), false},
      {"a short APP0", spliced(file, 2, 18, segment(0xE0, File{'J', 'F', 'I', 'F', 0, 1})), true},
      {"no EOI", without(file, "EOI"), true},
      {"fill before a segment", spliced(file, dqt, 0, {0xFF, 0xFF}), false},
      {"fill before a restart", spliced(file, restart, 0, {0xFF, 0xFF}), false},
      {"fill before EOI", spliced(file, eoi, 0, {0xFF}), false},
      {"stray bytes between segments", spliced(file, dqt, 0, {1, 2, 3}), true},
      {"FF 00 between segments", spliced(file, dqt, 0, {0xFF, 0}), true},
      {"stray bytes before a restart", spliced(file, restart, 0, {1, 2}), true},
      {"FF 00 before a restart", spliced(file, restart, 0, {0xFF, 0}), true},
      {"many stray bytes before EOI", spliced(file, eoi, 0, File(200'000, 7)), true},
      {"a restart before EOI", spliced(file, eoi, 0, {0xFF, 0xD3}), true},
      {"text before EOI", spliced(file, eoi, 0, bytes("a writer's signature, in plain words")), true},
      {"a picture in place of EOI", spliced(file, eoi, 2, scene_file(8, 8)), true},
      {"a broken DNL among the headers", with_segment(file, segment(0xDC, {1, 2, 3})), true},
      {"tables as a file of their own",
       spliced(file, find_segment(file, "SOF0").offset, 0, {0xFF, 0xD9, 0xFF, 0xD8}), false},
      {"Apple's JFIF header", spliced(spliced(file, 20, 0, bytes("AMPF")), 5, 1, {20}), false},
      {"a second picture", file + scene_file(8, 8), false},
      {"a thumbnail in APP1",
       with_segment(file, segment(0xE1, File{'E', 'x', 'i', 'f', 0, 0} + make_exif(1, scene_file(8, 8)))),
       false},
      {"broken Exif", with_segment(file, segment(0xE1, File{'E', 'x', 'i', 'f', 0, 0, 'M', 'M'})), true},
      {"a lone ICC chunk", with_segment(file, segment(0xE2, bytes("ICC_PROFILE") + File{0, 2, 3, 9})), true},
      {"a broken segment after the picture", spliced(file, eoi, 0, segment(0xC4, {1, 2})), true}};
  for (const auto& [what, odd, breaks_standard] : cases) {
    const File& subject = odd;
    INFO(what);
    const Decoded decoded = decode(odd);
    CHECK(same_pixels(decoded.image, decode(file).image));
    CHECK(std::ranges::none_of(decoded.warnings, &Warning::is_damage));
    CHECK(decoded.warnings.empty() != breaks_standard);
    CHECK(error_of([&] { return decode(subject, {.strict = true}); }).has_value() == breaks_standard);
  }
}

TEST_CASE("a file that is cut anywhere gives an error, or the rows before the cut") {
  const File file = scene_file(32, 64, {.quality = 50});
  const std::size_t scan = find_segment(file, "scan").offset;
  for (std::size_t size = 0; size < file.size() - 2; ++size) {
    CAPTURE(size);
    const File cut = spliced(file, size, file.size());
    if (size < scan) {
      REQUIRE(error_of([&] { return decode(cut); }) ==
              (size < 2 ? ErrorCode::not_jpeg : ErrorCode::truncated));
      continue;
    }
    const Decoded decoded = decode(cut);
    REQUIRE(decoded.warnings.at(0).is_damage());
    REQUIRE(decoded.warnings[0].offset + 1 >= size);
    require_rest_is_intact(decoded, decode(file).image);
  }
  CHECK(decode(spliced(file, file.size() - 5, 5)).warnings.at(0).first_lost_row == 47);
}

TEST_CASE("damage costs only its restart intervals") {
  // An interval is one row of MCUs, and upsampling spoils a row on either side. Where a marker is missing,
  // the loss may have begun in the interval before it.
  using RowsNamed = std::pair<std::uint32_t, std::uint32_t>;
  const File file = scene_file(64, 320, {.restart_interval = 4});
  const std::vector<std::size_t> at = restart_offsets(file);
  const std::vector<std::tuple<const char*, File, RowsNamed>> cases{
      {"a bad code", spliced(file, at[4] + 20, 6, {0xFF, 0, 0xFF, 0, 0xFF, 0}), {79, 18}},
      {"lost bytes", spliced(file, at[4] + 20, at[5] - at[4] - 30), {79, 18}},
      {"a lost marker", spliced(file, at[4], 2), {63, 34}},
      {"a wrong marker", spliced(file, at[4], 2, {0xFF, 0xD1}), {79, 18}},
      {"three lost intervals", spliced(file, at[4], at[7] - at[4]), {63, 66}},
      {"a false EOI", spliced(file, at[4] + 20, 2, {0xFF, 0xD9}), {79, 18}},
      {"a false segment", spliced(file, at[4] + 20, 2, {0xFF, 0xE5}), {79, 18}},
      {"a reserved marker", spliced(file, at[4] + 20, 2, {0xFF, 0x17}), {79, 18}}};
  for (const auto& [what, damaged, rows] : cases) {
    const File& subject = damaged;
    INFO(what);
    const Decoded decoded = decode(damaged);
    REQUIRE(decoded.warnings.size() == 1);
    CHECK(RowsNamed(decoded.warnings[0].first_lost_row, decoded.warnings[0].lost_rows) == rows);
    CHECK((decoded.warnings[0].offset >= at[4] && decoded.warnings[0].offset <= at[4] + 40));
    require_rest_is_intact(decoded, decode(file).image);
    CHECK(error_of([&] { return decode(subject, {.strict = true}); }) == ErrorCode::corrupt);
  }
}

TEST_CASE("a lost interval is found on any number of threads, however long the next one is") {
  // An interval is 128 rows, and more bytes than one thread's window.
  const Image noise = make_picture(Pattern::noise, 1024, 1024);
  const File file = encode(noise.view(), {.quality = 100, .gray = true, .restart_interval = 16 * 128});
  const std::vector<std::size_t> at = restart_offsets(file);
  REQUIRE(at[2] - at[1] > 100'000);
  for (const unsigned threads : {1U, 2U, 4U}) {
    CAPTURE(threads);
    const Decoded decoded = decode(spliced(file, at[1], at[2] - at[1]), {.threads = threads});
    REQUIRE(decoded.warnings.size() == 1);
    CHECK((decoded.warnings[0].first_lost_row == 128 && decoded.warnings[0].lost_rows == 256));
    require_rest_is_intact(decoded, decode(file).image);
  }
}

TEST_CASE("a DHP segment after a scan does not let a larger frame replace the first") {
  const File first = progressive_start(8, 8, {0}) + progressive_scan(0, 0, 0, from_bits("00000"));
  const File larger =
      spliced(progressive_start(2000, 2000, {0}), 0, 2) + progressive_scan(0, 0, 0, File(40'000));
  const File file = first + segment(0xDE, {8, 7, 208, 7, 208, 1, 1, 0x11, 0}) + larger + File{0xFF, 0xD9};
  const Decoded decoded = decode(file);
  CHECK((decoded.image.width == 8 && decoded.image.height == 8));
  CHECK(std::ranges::count(decoded.warnings, "there is a second frame header", [](const Warning& warning) {
          return warning.message.substr(0, warning.message.find(';'));
        }) == 1);
}

bool is_damaged(const File& file) {
  return has_damage(decode(file).warnings);
}

TEST_CASE("surplus that goes on as blocks is damage, wherever the last block's bits happen to end") {
  for (const EncodeOptions& options :
       std::vector<EncodeOptions>{{}, {.gray = true, .optimize = true}, {.restart_interval = 8}}) {
    const File file = scene_file(128, 240, options);
    const Image intact = decode(file).image;
    for (std::uint8_t height = 16; height < 240; height += 16) {
      CAPTURE(options.gray, options.restart_interval, height);
      CHECK(is_damaged(patched(file, "SOF0", 2, height)));
      const std::size_t at = find_segment(file, "scan").offset + 5U * height;
      const File sector(&file[at], &file[at + 512]);
      const Decoded repeated = decode(spliced(file, at, 0, sector));
      CHECK(std::ranges::any_of(repeated.warnings, &Warning::is_damage));
      require_rest_is_intact(repeated, intact);
      CHECK(is_damaged(spliced(file, at, file.size(), File(60'000))));
    }
  }
}

TEST_CASE(
    "a zeroed sector is damage even when the count of blocks comes out right, and a flat area is none") {
  const File file = scene_file(256, 256, {.quality = 75});
  const Found scan = find_segment(file, "scan");
  for (std::size_t at = scan.offset; at + 512 < scan.offset + scan.size; at += 37) {
    CAPTURE(at);
    REQUIRE(is_damaged(spliced(file, at, 512, File(512))));
  }
  const File flat = encode(make_picture(Pattern::flat, 1024, 512).view(), {.optimize = true});
  CHECK((holds(flat, File(512)) && decode(flat).warnings.empty()));
}

TEST_CASE("stray bytes, fill and a trailer without EOI are harmless, however the data is padded") {
  std::mt19937 random(1);
  for (std::uint32_t width = 40; width < 72; ++width) {
    File file = scene_file(width, 24);
    const Image intact = decode(file).image;
    const std::size_t eoi = file.size() - 2;
    // A block ends with a code whose last bit is 0, so the 1-bits after that are the padding.
    if (width % 2 == 0) file[eoi - 1] &= static_cast<std::uint8_t>(file[eoi - 1] + 1);
    File trailer(3000);
    for (std::uint8_t& byte : trailer) byte = static_cast<std::uint8_t>(random());
    for (const File& odd : {spliced(file, eoi, 0, {0x12, 0x34}), spliced(file, eoi, 0, File(999)),
                            spliced(file, eoi, 2, trailer)}) {
      CAPTURE(width, odd.size());
      CHECK((!is_damaged(odd) && same_pixels(decode(odd).image, intact)));
    }
  }
}

TEST_CASE("without restart markers, damage is named from the first row, since it is noticed late") {
  const File file = scene_file(64, 320);
  const Decoded decoded = decode(spliced(file, file.size() - 200, 6, {0xFF, 0, 0xFF, 0, 0xFF, 0}));
  REQUIRE(decoded.warnings.size() == 1);
  CHECK((decoded.warnings[0].id == "bad-code" && decoded.warnings[0].first_lost_row == 0 &&
         decoded.warnings[0].lost_rows == 320));
}

TEST_CASE("each warning is given once") {
  const File file = scene_file(64, 64);
  CHECK(decode(patched(patched(file, "SOF0", 9, 1), "SOS", 3, 1)).warnings.size() == 1);
  CHECK(decode(with_segment(file, File{1} + segment(0xFE, {}) + File{1})).warnings.size() == 1);
  CHECK(decode(spliced(file, file.size() - 99, 99)).warnings.size() == 1);
  const std::vector<Warning> cut =
      decode(progressive_start(64, 64, {0}) + progressive_scan(0, 0, 0, File(20))).warnings;
  CHECK((cut.size() == 1 && cut[0].lost_rows == 64));
}

TEST_CASE("endless faults give a bounded list that still covers them") {
  File file = scene_file(16, 3200, {.restart_interval = 1});
  const Image intact = decode(file).image;
  for (const std::size_t at : restart_offsets(file)) {
    std::ranges::copy(File{0xFF, 0, 0xFF, 0, 0xFF, 0}, &file[at + 2]);
  }
  const Decoded decoded = decode(file);
  CHECK(decoded.warnings.size() == 21);
  require_rest_is_intact(decoded, intact);
}

TEST_CASE("other coding processes are refused by name") {
  const File file = scene_file(16, 16);
  const std::size_t code_at = find_segment(file, "SOF0").offset + 1;
  const auto as = [&](std::uint8_t code) { return spliced(file, code_at, 1, {code}); };
  for (const auto& [name, other] : std::vector<std::pair<const char*, File>>{
           {"hierarchical", as(0xC5)}, {"hierarchical", as(0xDE)}, {"JPEG-LS", as(0xF7)}}) {
    const auto attempt = [&subject = other] { return decode(subject); };
    CHECK(error_of(attempt) == ErrorCode::unsupported);
    CHECK(contains(message_of(attempt), name));
  }
}

}  // namespace
}  // namespace jfif::test
