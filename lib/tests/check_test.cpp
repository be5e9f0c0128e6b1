// A file that breaks each rule.
#include <fstream>
#include <set>

#include "support/catch.hpp"
#include "support/contents.hpp"

namespace jfif::test {
namespace {

/// One gray block whose data is given. With annex K's codes, 00 is a DC of zero and 1010 ends the block.
File block_with(const File& data, const File& tables = {}) {
  const File file = scene_file(8, 8, {.gray = true});
  const Found scan = find_segment(file, "scan");
  return spliced(spliced(file, scan.offset, scan.size, data), find_segment(file, "SOS").offset, 0, tables);
}

File dc_table(const File& counts, const File& symbols) {
  return segment(0xC4, File{0} + counts + File(16 - counts.size()) + symbols);
}

/// One block, or two, in a DC scan and then these.
File progressive_with(std::string_view dc_bits, const File& scans, std::uint16_t width = 8) {
  return progressive_start(width, 8, {0x00, 0xF0, 0x10, 0x0B, 0x0A}) +
         progressive_scan(0, 0, 0, from_bits(dc_bits)) + scans + File{0xFF, 0xD9};
}

File ac_scan(std::uint8_t last, std::uint8_t bits, std::string_view data) {
  return progressive_scan(1, last, bits, from_bits(data));
}

/// The parameters are the frame's quantization table, and the scan's table selectors, predictor and
/// transform.
File lossless_with(std::uint8_t steps, const File& parameters, const File& before = {}) {
  return File{0xFF, 0xD8} + before + segment(0xC3, {8, 0, 1, 0, 2, 1, 1, 0x11, steps}) + dc_table({1}, {0}) +
         segment(0xDA, File{1, 1} + parameters) + File{0x3F, 0xFF, 0xD9};
}

std::vector<std::pair<std::string_view, File>> broken_progressions() {
  const File empty_band = ac_scan(63, 0, "00000");
  return {{"coefficient-range", progressive_with("01100 100000000000", empty_band)},
          {"coefficient-range", progressive_with("00000", ac_scan(63, 0, "00011 10000000000 00000"))},
          {"coefficient-range", progressive_with("00000", ac_scan(63, 1, "00100 1000000000 00000"))},
          {"dc-range", progressive_with("01010 1000000000 01010 1000000000", {}, 16)},
          {"long-zero-run", progressive_with("00000", ac_scan(5, 0, "00001"))},
          {"long-zero-run", progressive_with("00000", ac_scan(5, 1, "00000") + ac_scan(5, 0x10, "00001"))},
          {"long-band-run", progressive_with("00000", ac_scan(63, 0, "00010 0"))},
          {"changed-steps", progressive_with("00000", segment(0xDB, File{0} + File(64, 2)) + empty_band)},
          {"unused-selector", progressive_with("00000", spliced(empty_band, 6, 1, {0xF0}))},
          {"progression", progressive_with("00000", ac_scan(63, 0xED, "00000"))}};
}

std::vector<std::pair<std::string_view, File>> broken_processes() {
  const File file = scene_file(8, 8);
  const File hierarchy = segment(0xDE, {8, 0, 1, 0, 2, 1, 1, 0x11, 0});
  const File valid{0, 1, 0, 0};
  return {
      {"scan-header", lossless_with(0, {0, 8, 0, 0})},
      {"scan-header", lossless_with(0, {0, 0, 0, 0})},
      {"scan-header", lossless_with(0, {0, 1, 1, 0})},
      {"scan-header", lossless_with(0, {0, 1, 0, 8})},
      {"sample-range", File{0xFF, 0xD8} + segment(0xC3, {8, 0, 1, 0, 1, 1, 1, 0x11, 0}) + dc_table({1}, {9}) +
                           segment(0xDA, File{1, 1} + valid) + from_bits("0 100000000") + File{0xFF, 0xD9}},
      {"frame-header", lossless_with(1, valid)},
      {"unused-selector", lossless_with(0, {1, 1, 0, 0})},
      {"restart-interval", lossless_with(0, valid, segment(0xDD, {0, 3}))},
      {"hierarchy", with_segment(file, segment(0xDF, {0x11}))},
      {"hierarchy", lossless_with(0, valid, hierarchy + hierarchy)},
      {"hierarchy", lossless_with(0, valid, hierarchy + segment(0xDF, {0x21}))},
      {"hierarchy", lossless_with(0, valid, spliced(hierarchy, 8, 1, {1}))},
      {"hierarchy", spliced(file, find_segment(file, "SOF0").offset + 1, 1, {0xC5})},
      {"conditioning-table", with_segment(file, segment(0xCC, {0x10, 0}))},
      {"conditioning-table", with_segment(file, segment(0xCC, {0x00, 0x12}))},
      {"reserved-marker", with_segment(file, segment(0xF8, {}))},
      {"temporary-marker", with_segment(file, {0xFF, 0x01})}};
}

std::vector<std::pair<std::string_view, File>> broken_sequential_files() {
  const File file = scene_file(64, 64, {.restart_interval = 4});
  const std::size_t restart = restart_offsets(file)[1];
  const std::size_t code_at = find_segment(file, "SOF0").offset + 1;
  const File extended = spliced(file, code_at, 1, {0xC1});
  const File wide_table = segment(0xDB, File{0x10} + File(128, 1));
  return {
      {"missing-soi", spliced(file, 0, 2)},
      {"missing-eoi", without(file, "EOI")},
      {"missing-scan", {0xFF, 0xD8, 0xFF, 0xD9}},
      {"misplaced-marker", with_segment(file, {0xFF, 0xD8})},
      {"misplaced-marker", without(file, "SOF0")},
      {"reserved-marker", with_segment(file, segment(0xF1, {}))},
      {"stray-bytes", with_segment(file, {0})},
      {"broken-marker", spliced(file, find_segment(file, "DRI").offset, 1, {0x7F})},
      {"cut-attachment", spliced(with_pictures(file, {{0, file}}), 2 * file.size(), file.size())},
      {"missing-attachment", indexed_pictures(with_pictures(file, {{0, file}})).at(0)},
      {"malformed-segment", with_segment(file, segment(0xDD, {1}))},
      {"malformed-segment", with_segment(file, {0xFF, 0xFE, 0, 1})},
      {"trailing-data", file + File{1}},
      {"frame-header", patched(file, "SOF0", 0, 12)},
      {"frame-header", patched(file, "SOF0", 7, 0x50)},
      {"large-frame", patched(patched(file, "SOF0", 3, 0xFF), "SOF0", 4, 0xFF)},
      {"number-of-lines", patched(file, "SOF0", 2, 0)},
      {"scan-header", patched(file, "SOS", 1, 9)},
      {"scan-header", patched(file, "SOS", 8, 62)},
      {"scan-header", patched(file, "SOF0", 7, 0x44)},
      {"progression", spliced(file, code_at, 1, {0xC2})},
      {"quantization-table", patched(file, "DQT", 5, 0)},
      {"wide-steps", spliced(extended, code_at - 1, 0, wide_table)},
      {"baseline-tables", spliced(file, code_at - 1, 0, wide_table)},
      {"huffman-table", block_with({0b0'1010'111}, dc_table({2}, {0, 1}))},
      {"huffman-table", block_with({0b0'1010'111}, dc_table({3}, {0, 1, 2}))},
      {"undefined-table", without(file, "DHT")},
      {"undefined-table", without(file, "DQT")},
      {"bad-code", spliced(file, restart + 9, 6, {0xFF, 0, 0xFF, 0, 0xFF, 0})},
      {"coefficient-range", block_with({0b0'1000000, 0b000000'10, 0b10'111111}, dc_table({1}, {13}))},
      {"long-zero-run", block_with({0x3F, 0xCF, 0xF9, 0xFF, 0, 0x3F, 0xE7})},
      {"short-data", spliced(file, file.size() - 30, 28)},
      {"extra-data", spliced(file, restart, 0, {1})},
      {"restart-sequence", spliced(file, restart, 2, {0xFF, 0xD6})},
      {"padding", block_with({0b00'1010'00})},
      {"stuffing", block_with({0x3F, 0xCF, 0xF9, 0xFF, 0xFF, 0, 0x35})},
      {"unchecked-data", spliced(file, code_at, 1, {0xF7})},
      {"only-tables", File{0xFF, 0xD8} + wide_table + File{0xFF, 0xD9}},
      {"not-jfif", without(file, "APP0")},
      {"jfif-position", spliced(file, 2, 0, segment(0xFE, {}))},
      {"jfif-header", patched(file, "APP0", 5, 2)},
      {"jfif-header", patched(file, "APP0", 9, 0)},
      {"jfif-header", patched(patched(file, "APP0", 12, 1), "APP0", 13, 1)},
      {"jfif-frame", patched(patched(file, "SOF0", 6, 0), "SOS", 1, 0)},
      {"jfif-frame", patched(extended, "SOF1", 0, 12)},
      {"jfif-suffix", spliced(spliced(file, 20, 0, bytes("AMPF")), 5, 1, {20})},
      {"jfif-extension",
       with_segment(file, segment(0xFE, {}) + segment(0xE0, bytes("JFXX") + File{0, 0x13, 1, 1, 7, 7, 7}))},
      {"jfif-extension", with_segment(file, segment(0xE0, bytes("JFXX") + File{0, 0x13, 1, 1, 7}))},
      {"separate-tables", File{0xFF, 0xD8} + wide_table + File{0xFF, 0xD9} + file},
      {"height-redefined", spliced(patched(file, "SOF0", 2, 99), file.size() - 2, 0, segment(0xDC, {0, 64}))},
      {"number-of-lines",
       spliced(file, file.size() - 2, 0, segment(0xFE, {}) + segment(0xDC, {0, 64}) + segment(0xFE, {}))},
      {"baseline-tables", with_segment(file, segment(0xC4, File{2} + File(16)))},
      {"zeroed-data", patched(block_with(File(382)), "SOF0", 4, 128)},
      {"dc-range", block_with(from_bits("111111110 10000000000 1010"))},
      {"undefined-symbol",
       block_with(from_bits("00 0"), segment(0xC4, File{0x10, 1} + File(15) + File{0x50}))},
      {"adobe-header", with_segment(file, segment(0xEE, bytes("Adobe") + File(7, 9)))},
      {"exif", with_segment(file, segment(0xE1, bytes("Exif") + File(9)))},
      {"icc-chunks", with_segment(file, segment(0xE2, bytes("ICC_PROFILE") + File(4)))}};
}

std::vector<std::pair<std::string_view, File>> broken_files() {
  auto files = broken_sequential_files();
  std::ranges::move(broken_progressions(), std::back_inserter(files));
  std::ranges::move(broken_processes(), std::back_inserter(files));
  return files;
}

TEST_CASE("what lies at the edge of a rule is no violation") {
  const File file = scene_file(8, 8);
  for (const File& valid :
       {progressive_with("01011 01111111111", ac_scan(63, 0, "00100 1111111111 00000")),
        progressive_with("00000 00000", ac_scan(63, 0, "00010 0"), 16),
        lossless_with(0, {0, 7, 0, 7}, segment(0xDD, {0, 4})),
        block_with(from_bits("111111110 01111111111 1010")), with_segment(file, segment(0xC4, {})),
        with_segment(file, segment(0xC4, File{1} + File(16))),
        with_segment(file, segment(0xCC, {0x00, 0x10, 0x13, 63})),
        with_segment(file, segment(0xE0, bytes("JFXX") + File{0, 0x13, 1, 1, 7, 7, 7}))}) {
    for (const Finding& finding : check(valid)) {
      INFO(finding.message);
      CHECK(finding.severity == Severity::note);
    }
  }
}

TEST_CASE("a sound file has no findings") {
  CHECK(check(block_with({0b00'1010'11})).empty());
  CHECK(check(scene_file(64, 64, {.restart_interval = 4})).empty());
}

TEST_CASE("each rule is found where it is broken") {
  for (const auto& [rule, file] : broken_files()) {
    INFO(rule);
    const std::vector<Finding> findings = check(file);
    const auto found = std::ranges::find(findings, rule, &Finding::rule);
    REQUIRE(found != findings.end());
    CHECK((found->offset <= file.size() && !found->clause.empty() && !found->message.empty()));
  }
}

TEST_CASE("no rule is left without a file") {
  std::set<std::string_view> tested;
  for (const auto& broken : broken_files()) tested.insert(broken.first);
  std::ifstream header(JFIF_SOURCE_DIR "/lib/src/model/rules.hpp");
  std::size_t declared = 0;
  for (std::string line; std::getline(header, line);) {
    declared += line.starts_with("inline constexpr Rule") ? 1U : 0U;
  }
  CHECK(tested.size() == declared);
}

TEST_CASE("a camera file with Exif and no APP0 is valid, and noted as not JFIF") {
  const std::vector<Finding> findings =
      check(without(scene_file(16, 16, {.metadata = {.exif = make_exif(6)}}), "APP0"));
  REQUIRE(findings.size() == 1);
  CHECK(findings[0].severity == Severity::note);
}

TEST_CASE("segments cover every byte of a broken file") {
  for (const auto& [rule, file] : broken_files()) {
    if (rule == "missing-soi") continue;
    SegmentReader reader(file);
    std::uint64_t offset = 0;
    while (const std::optional<Segment> found = reader.next()) {
      REQUIRE(found->offset == offset);
      offset += found->size;
    }
    CHECK(offset == file.size());
  }
}

}  // namespace
}  // namespace jfif::test
