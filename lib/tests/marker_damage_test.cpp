// Damage to markers, which hides whole segments and scans.
#include "support/contents.hpp"
#include "support/damage.hpp"
#include "support/drawings.hpp"

namespace jfif::test {
namespace {

bool is_valid(const File& file) {
  return std::ranges::count(check(file), Severity::violation, &Finding::severity) == 0;
}

std::vector<std::size_t> marker_offsets(const File& file) {
  std::vector<std::size_t> offsets = restart_offsets(file);
  SegmentReader reader(file);
  while (const std::optional<Segment> found = reader.next()) {
    if (found->kind == Segment::Kind::marker) offsets.push_back(static_cast<std::size_t>(found->offset));
  }
  return offsets;
}

std::vector<File> files_of_every_layout() {
  std::mt19937 random(1);
  const auto side = [&] { return static_cast<std::uint32_t>(8 + random() % 40); };
  const Drawing colour({side(), side()}, {{2, 2}, {}, {}});
  std::vector<File> files{colour.progressive(), colour.scan_for_each_component(),
                          Drawing({side(), side()}, {{}}).progressive(),
                          Drawing({side(), side()}, {{}, {}, {}}, 0).sequential()};
  files.push_back(
      Drawing({16, 120}, {{2, 2}, {}, {}}).progressive());  // So tall that a crop leaves most out.
  for (const EncodeOptions& options :
       std::vector<EncodeOptions>{{.metadata = {.exif = make_exif(6, scene_file(8, 8))}},
                                  {.quality = 5, .gray = true, .optimize = true},
                                  {.optimize = true, .restart_interval = 1},
                                  {.progressive = true},
                                  {.quality = 30, .restart_interval = 1, .progressive = true}}) {
    files.push_back(scene_file(side(), side(), options));
    files.push_back(encode(make_picture(Pattern::flat, side(), side()).view(), options));
  }
  return files;
}

TEST_CASE(
    "with any bit of a marker flipped, the picture is right, or damage is named, or the file is valid") {
  std::size_t damaged = 0;
  for (std::size_t number = 0; const File& file : files_of_every_layout()) {
    ++number;
    const Image intact = decode(file, {.orient = true}).image;
    for (const std::size_t offset : marker_offsets(file)) {
      for (unsigned bit = 0; bit < 16; ++bit) {
        File flipped = file;
        flipped[offset + bit / 8] ^= static_cast<std::uint8_t>(1U << bit % 8);
        CAPTURE(number, offset, bit, marker_name(file[offset + 1]));
        Decoded decoded;
        if (error_of([&] { return decoded = decode(flipped, {.orient = true}); })) continue;
        if (!has_damage(decoded.warnings)) {
          REQUIRE((same_pixels(decoded.image, intact) || is_valid(flipped)));
          continue;
        }
        ++damaged;
        const DecodeOptions top{.crop = Rectangle{0, 0, 4, 4}};
        if (read_header(flipped).progressive) {
          const Decoded part = decode(flipped, top);
          REQUIRE((has_damage(part.warnings) || same_pixels(part.image, decode(file, top).image)));
        }
        require_rest_is_intact(decode(flipped), decode(file).image);
        REQUIRE((optimize(flipped).file == flipped && has_damage(transform(flipped).warnings)));
        REQUIRE(error_of([&] { return optimize(flipped, {.strip = true}); }) == ErrorCode::corrupt);
      }
    }
  }
  CHECK(damaged > 1000);
}

TEST_CASE("a scan that is lost with its header is damage, wherever in the progression it stood") {
  const File file = Drawing({40, 24}, {{2, 2}, {}, {}}).progressive();
  const auto scans = static_cast<std::size_t>(std::ranges::count(marker_names(file), "SOS"));
  for (std::size_t scan = 0; scan < scans; ++scan) {
    CAPTURE(scan);
    const Found header = find_segment(file, "SOS", scan);
    const File zeroed = spliced(file, header.offset, header.size, File(header.size));
    CHECK(is_named(decode(zeroed).warnings, 0));
  }
}

TEST_CASE("an unfinished progression is harmless, unless more of it may follow or have been passed over") {
  const File file = Drawing({40, 24}, {{}}).progressive();
  const std::size_t third = find_segment(file, "SOS", 2).offset;
  const File unfinished = spliced(file, third, file.size(), {0xFF, 0xD9});
  for (const File& harmless : {unfinished + scene_file(8, 8), unfinished + bytes("a trailer"),
                               spliced(unfinished, find_segment(file, "SOS").offset, 0, {0})}) {
    CHECK(!has_damage(decode(harmless).warnings));
  }
  CHECK(has_damage(decode(spliced(file, third, 0, {0xFF, 0xD9})).warnings));
  CHECK(has_damage(decode(spliced(file, third, 0, segment(0xD9, {0, 0}))).warnings));  // It was DRI.
}

TEST_CASE("a segment whose marker is broken is named, and its thumbnail is not taken for the picture") {
  const File file = scene_file(64, 48, {.metadata = {.exif = make_exif(1, scene_file(8, 8))}});
  const std::size_t exif = find_segment(file, "APP1").offset;
  const Decoded decoded = decode(spliced(file, exif, 1, {0xFE}));
  CHECK(same_pixels(decoded.image, decode(file).image));
  REQUIRE(decoded.warnings.size() == 1);
  CHECK((decoded.warnings[0].id == "broken-marker" && decoded.warnings[0].offset == exif &&
         decoded.warnings[0].lost_rows == 48 && contains(decoded.warnings[0].message, "FE E1")));
  // With a wrong length there is no telling the two apart.
  CHECK(has_damage(decode(spliced(file, exif + 2, 2, {0, 10})).warnings));
  const File into_scan = number(find_segment(file, "scan").offset - exif, 2, true);
  CHECK(has_damage(decode(spliced(file, exif + 2, 2, into_scan) + scene_file(8, 8)).warnings));
}

TEST_CASE("annex K's tables stand in harmlessly only if too few bytes were passed over to have been tables") {
  const File file = scene_file(16, 16);
  CHECK(!has_damage(decode(with_segment(without(file, "DHT"), {1, 2})).warnings));
  CHECK(has_damage(decode(spliced(file, find_segment(file, "DHT").offset, 4, File(4))).warnings));
}

TEST_CASE("stray bytes are damage in a file that then has no word on its colours") {
  const File rgb = Drawing({16, 16}, {{}, {}, {}}, 0).sequential();
  CHECK(!has_damage(decode(spliced(without(scene_file(16, 16), "APP0"), 2, 0, {1, 2, 3})).warnings));
  for (const std::uint8_t length : File{6, 12}) {
    CHECK(has_damage(decode(spliced(rgb, find_segment(rgb, "APP14").offset + 3, 1, {length})).warnings));
  }
}

TEST_CASE("transform says when it drops bytes that may have meant something") {
  const File file = scene_file(16, 16);
  CHECK(std::ranges::none_of(transform(with_segment(file, {1, 2, 3})).warnings, &Warning::is_loss));
  const Warning loss = transform(with_segment(file, File(40, 'x'))).warnings.at(1);
  CHECK((loss.is_loss && loss.id == "unknown-bytes" && contains(loss.message, "40 bytes")));
}

TEST_CASE("a marker that breaks off a scan is named, with its MCU and its likely cause") {
  const auto first_finding = [](const File& broken) { return check(broken).at(0).message; };
  const File restarting = scene_file(64, 64, {.restart_interval = 5});
  const std::string undeclared = first_finding(without(restarting, "DRI"));
  CHECK((contains(undeclared, "FF D0 stands at MCU 5 of 16") && contains(undeclared, "no DRI")));

  const std::size_t in_mcu_10 = restart_offsets(restarting)[1] + 4;
  for (const auto& [code, name] :
       {std::pair(0xB3, "FF B3"), std::pair(0xC4, "FF C4"), std::pair(0xD9, "FF D9")}) {
    const std::string unstuffed =
        first_finding(spliced(restarting, in_mcu_10, 2, {0xFF, static_cast<std::uint8_t>(code)}));
    INFO(unstuffed);
    CHECK((contains(unstuffed, name) && contains(unstuffed, "MCU 10 of 16") &&
           contains(unstuffed, "unstuffed FF")));
  }
  const std::string shortened =
      first_finding(spliced(restarting, in_mcu_10, restarting.size(), {0xFF, 0xD9}));
  CHECK((contains(shortened, "FF D9 stands at MCU 10") && !contains(shortened, "probably")));
}

}  // namespace
}  // namespace jfif::test
