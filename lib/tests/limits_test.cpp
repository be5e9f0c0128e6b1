// The size of a picture, and what a file may cost.
#include "support/catch.hpp"
#include "support/drawings.hpp"

namespace jfif::test {
namespace {

File declaring(const File& file, std::uint8_t high_byte) {
  return patched(patched(file, "SOF0", 1, high_byte), "SOF0", 3, high_byte);
}

TEST_CASE("the height may come in a DNL segment") {
  const File file = scene_file(24, 40);
  const File late = spliced(patched(file, "SOF0", 2, 0), file.size() - 2, 0, segment(0xDC, {0, 40}));
  CHECK(read_header(late).height == 40);
  CHECK(same_pixels(decode(late, {.strict = true}).image, decode(file).image));
}

TEST_CASE("a DNL segment may correct the height") {
  const File file = scene_file(24, 40);
  for (const File& height : {File{0xFF, 0xFF}, File{0, 200}, File{0, 8}}) {
    const File late = spliced(spliced(file, file.size() - 2, 0, segment(0xDC, {0, 40})),
                              find_segment(file, "SOF0").offset + 5, 2, height);
    const Decoded decoded = decode(late, {.limits = {.max_pixels = 24 * 40}});
    CHECK(same_pixels(decoded.image, decode(file).image));
    CHECK((decoded.warnings.size() == 1 && decoded.warnings[0].id == "height-redefined"));
    CHECK(read_header(late + bytes("a trailer") + File(2000)).height == 40);
    const std::vector<Finding> findings = check(spliced(late, late.size() - 2, 0, segment(0xFE, File(2000))));
    CHECK(std::ranges::count(findings, Severity::violation, &Finding::severity) == 0);
  }
}

TEST_CASE("limits hold, and can be moved") {
  const File file = scene_file(40, 30, {.metadata = {.comments = {std::string(500, 'x')}}});
  const auto with = [&](Limits limits) { return id_of([&] { return decode(file, {.limits = limits}); }); };
  CHECK(with({.max_pixels = 1199}) == "too-many-pixels");
  CHECK(with({.max_scans = 0}) == "too-many-scans");
  CHECK(with({.max_metadata_bytes = 499}) == "too-much-metadata");
  CHECK(with({.max_memory_bytes = 3600}) == "too-much-memory");
  CHECK(with({1200, 1, 600, 5000}) == "nothing was thrown");
  CHECK(error_of([&] { return read_header(declaring(file, 0xF0)); }) == ErrorCode::limit_exceeded);
  CHECK(contains(message_of([&] { return read_header(declaring(file, 0x40)); }), "far too short"));
}

TEST_CASE("the memory limit counts coefficients only where they are held") {
  const Limits limits{.max_memory_bytes = 40'000};
  const File sequential = scene_file(256, 256, {.gray = true});
  const File progressive = progressive_start(256, 256, {0}) + progressive_scan(0, 0, 0, File(640));
  Image image(256, 256, PixelFormat::gray);
  CHECK(decode_into(sequential, image.view(), {.limits = limits}).empty());
  CHECK(id_of([&] { return decode_into(progressive, image.view(), {.limits = limits}); }) ==
        "too-much-memory");
  CHECK(id_of([&] { return check(progressive, limits); }) == "too-much-memory");
  CHECK(id_of([&] { return transform(sequential, {.limits = limits}); }) == "too-much-memory");
  CHECK(id_of([&] { return map_bits(sequential, limits); }) == "too-much-memory");
}

TEST_CASE("a large photo that is cut off early gives its first rows") {
  const File whole = scene_file(4096, 32);
  const File cut = spliced(patched(whole, "SOF0", 1, 0x0C), whole.size() * 3 / 4, whole.size());
  REQUIRE(cut.size() < 4096 * 3104 / 512);
  const Decoded decoded = decode(cut, {.scale = Scale::eighth});
  CHECK((decoded.warnings.size() == 1 && decoded.warnings[0].first_lost_row == 15));
  CHECK(id_of([&] { return read_header(declaring(cut, 0x40) + File(90'000)); }) == "short-data");
  CHECK(std::ranges::equal(decoded.image.view().row(1),
                           decode(whole, {.scale = Scale::eighth}).image.view().row(1)));
}

TEST_CASE("empty scans of a large frame are refused with the header") {
  const auto with_scans = [](int count) {
    File file = progressive_start(8000, 8000, {0xE0});
    for (int i = 0; i < count; ++i) file = std::move(file) + progressive_scan(1, 63, 0, File(100));
    return id_of([&] { return read_header(file); });
  };
  CHECK(with_scans(500) == "short-data");
  CHECK(with_scans(501) == "too-many-scans");
}

TEST_CASE("a short arithmetic-coded file buys only so many samples") {
  const File small = Drawing({16, 16}, {{}}).sequential({.is_arithmetic = true});
  const auto header_of = [&](std::uint8_t high_byte, std::size_t more, const Limits& limits = {}) {
    const File file = patched(patched(small, "SOF9", 1, high_byte), "SOF9", 3, high_byte) + File(more);
    return id_of([&] { return read_header(file, {.limits = limits}); });
  };
  CHECK(header_of(0x2C, 0) == "nothing was thrown");  // 127 million.
  CHECK(header_of(0x40, 0) == "too-much-work");       // 269 million.
  CHECK(header_of(0x40, 131'000) == "too-much-work");
  CHECK(header_of(0x40, 132'000) == "nothing was thrown");
  CHECK(header_of(0x40, 0, {.max_pixels = 1'100'000'000}) == "nothing was thrown");
}

TEST_CASE("many components count against the limit on pixels") {
  const File file = Drawing({16, 16}, std::vector<Drawing::Factors>(12)).scan_for_each_component();
  CHECK(id_of([&] { return decode_planes(file, {.limits = {.max_pixels = 3 * 256 - 1}}); }) ==
        "too-many-pixels");
  CHECK(decode_planes(file, {.limits = {.max_pixels = 3 * 256}}).planes.size() == 12);
}

TEST_CASE("the memory limit counts the rare processes' planes") {
  for (const auto& named : files_of_rare_processes({128, 96}, 0)) {
    INFO(named.first);
    const DecodeOptions options{.limits = {.max_memory_bytes = 20'000}};
    CHECK(id_of([&] { return decode(named.second, options); }) == "too-much-memory");
    CHECK(id_of([&] { return decode_planes(named.second, options); }) == "too-much-memory");
    CHECK(id_of([&] { return check(named.second, options.limits); }) !=
          (named.first == "12 bits" ? "too-much-memory" : "nothing was thrown"));
  }
}

TEST_CASE("waiting for a DNL segment takes no more than the limits allow") {
  const File whole = patched(scene_file(1000, 8), "SOF0", 2, 0);
  const File head = spliced(whole, find_segment(whole, "scan").offset, whole.size());
  for (const auto& [limits, id] : {std::pair(Limits{.max_pixels = 100'000}, "too-many-pixels"),
                                   std::pair(Limits{.max_memory_bytes = 4 << 20}, "too-much-memory")}) {
    std::size_t given = 0;
    const auto endless = [&](std::span<std::uint8_t> buffer) {
      for (std::uint8_t& byte : buffer) byte = ++given <= head.size() ? head[given - 1] : 0;
      return buffer.size();
    };
    CHECK(id_of([&, options = DecodeOptions{.limits = limits}] { return Reader(endless, options); }) == id);
    CHECK(given < 4 << 20);
  }
}

}  // namespace
}  // namespace jfif::test
