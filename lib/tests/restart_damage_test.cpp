// Damage that costs more restart intervals than their markers can count.
#include "support/damage.hpp"

namespace jfif::test {
namespace {

/// 60 intervals, each a row of MCUs.
const File& tall_file() {
  static const File file = scene_file(64, 960, {.quality = 95, .restart_interval = 4});
  return file;
}

File random_bytes(std::size_t size, std::mt19937& random) {
  File bytes(size);
  for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random());
  return bytes;
}

Decoded read_from_source(const File& file) {
  Reader reader([rest = std::span(file)](std::span<std::uint8_t> buffer) mutable {
    const std::size_t count = std::min({rest.size(), buffer.size(), std::size_t{700}});
    std::copy_n(rest.begin(), count, buffer.begin());
    rest = rest.subspan(count);
    return count;
  });
  Image image(reader.header().width, reader.header().height, PixelFormat::rgb);
  reader.read_rows(image.view());
  return {.image = std::move(image), .warnings = reader.warnings()};
}

TEST_CASE("the intervals after a long loss are put in their place") {
  const File& file = tall_file();
  const Image intact = decode(file).image;
  const std::vector<std::size_t> at = restart_offsets(file);
  std::mt19937 random(1);
  for (std::uint32_t lost = 1; lost <= 25; ++lost) {
    // From inside interval 10 to inside interval 10 + lost.
    const std::size_t first = at[9] + 40;
    const std::size_t size = at[9 + lost] + 40 - first;
    for (const File& replacement : {File(size), File(), random_bytes(size, random)}) {
      CAPTURE(lost, replacement.size(), std::ranges::count(replacement, 0));
      const File damaged = spliced(file, first, size, replacement);
      for (const Decoded& decoded :
           {decode(damaged), decode(damaged, {.threads = 2}), read_from_source(damaged)}) {
        require_rest_is_intact(decoded, intact);
        CHECK((!is_named(decoded.warnings, 158) && is_named(decoded.warnings, 159)));
        // False markers among random bytes can make it pass a few intervals too many.
        CHECK(!is_named(decoded.warnings, 16 * (11 + lost + (replacement.size() == size ? 8 : 0)) + 1));
      }
    }
  }
}

TEST_CASE("whatever is lost, zeroed or repeated, and however often, the wrong rows are among those named") {
  std::mt19937 random(1);
  for (const EncodeOptions& options :
       std::vector<EncodeOptions>{{.restart_interval = 2},
                                  {.subsampling = Subsampling::s440, .optimize = true, .restart_interval = 7},
                                  {.restart_interval = 3, .progressive = true}}) {
    const File file = scene_file(48, 800, options);
    const Image intact = decode(file).image;
    for (int trial = 0; trial < 150; ++trial) {
      File damaged = file;
      for (int fault = 0; fault <= trial % 3; ++fault) {
        const std::vector<std::size_t> at = restart_offsets(damaged);
        if (at.size() < 20) break;
        const std::size_t first = random() % (at.size() - 17);
        const std::size_t last = first + (random() % 2 == 0 ? 8 : 1 + random() % 16);
        // Only one fault may leave no trace of itself: with two, nothing tells where the lost intervals were.
        const std::size_t start = at[first] + (trial % 6 == 0 ? 0 : 3);
        const std::size_t size = at[last] - at[first];
        const File same(&damaged[start], &damaged[start + size]);
        const std::array replacements{File(size), File(), same + same, random_bytes(size, random)};
        damaged =
            spliced(damaged, start, size, replacements[trial % 3 == 0 ? random() % 4 : 3 * (random() % 2)]);
      }
      if (trial % 9 == 1) damaged.resize(damaged.size() - 200);
      CAPTURE(options.restart_interval, trial);
      const Decoded decoded = decode(damaged);
      require_rest_is_intact(decoded, intact);
    }
  }
}

TEST_CASE("a repeated stretch that holds the scan's header leaves every row in doubt") {
  const File& file = tall_file();
  const std::size_t header = find_segment(file, "SOS").offset;
  const File start(&file[header], &file[restart_offsets(file)[20] + 9]);
  CHECK(is_named(decode(spliced(file, header, 0, start)).warnings, 0));
}

TEST_CASE("a crop below a long loss has its own pixels, or is called damaged") {
  const File& file = tall_file();
  const std::vector<std::size_t> at = restart_offsets(file);
  const auto zeroed = [&](const File& whole, std::size_t first, std::size_t last) {
    return spliced(whole, at[first] + 40, at[last] - at[first], File(at[last] - at[first]));
  };
  const DecodeOptions crop{.crop = Rectangle{0, 400, 64, 32}};
  const Decoded below = decode(zeroed(file, 4, 14), crop);
  CHECK((same_pixels(below.image, decode(file, crop).image) && !has_damage(below.warnings)));
  // Counting back blames the first loss for the second, and without an end there is no counting back.
  CHECK(has_damage(decode(zeroed(zeroed(file, 4, 5), 40, 48), crop).warnings));
  CHECK(has_damage(decode(spliced(zeroed(file, 4, 14), at[50], file.size()), crop).warnings));
}

TEST_CASE("damage below a crop that takes the last scan's header with it spoils the crop too") {
  const File file = scene_file(64, 320, {.restart_interval = 4, .progressive = true});
  const auto scans = static_cast<std::size_t>(std::ranges::count(marker_names(file), "SOS"));
  const Found before = find_segment(file, "scan", scans - 2);
  const std::size_t first = before.offset + before.size - 1;
  const std::size_t size = find_segment(file, "scan", scans - 1).offset - first;
  CHECK(
      has_damage(decode(spliced(file, first, size, File(size)), {.crop = Rectangle{0, 0, 64, 16}}).warnings));
}

}  // namespace
}  // namespace jfif::test
