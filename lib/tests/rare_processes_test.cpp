// Arithmetic, 12-bit and lossless files and those of many components, with neither an oracle nor a corpus.
#include <cmath>

#include "support/damage.hpp"
#include "support/drawings.hpp"
#include "support/streams.hpp"

namespace jfif::test {
namespace {

std::vector<std::vector<Drawing::Factors>> rare_samplings() {
  return {{{}}, {{}, {}}, {{2, 2}, {}, {}}, {{1, 1}, {2, 1}, {1, 3}}, {{3, 1}, {2, 1}, {}, {1, 2}}};
}

constexpr std::array rare_codings{DrawnCoding{}, DrawnCoding{false, 2}, DrawnCoding{true},
                                  DrawnCoding{true, 3, 2, 4, 17}};

std::vector<Image16> planes_of_valid(const File& file) {
  CHECK(verdict_of(check(file)) == Verdict::valid);
  return decode_planes(file, {.strict = true}).planes;
}

TEST_CASE("both codings give the drawn coefficients and the formula's planes, at 8 and 12 bits") {
  for (const int precision : {8, 12}) {
    for (const std::vector<Drawing::Factors>& factors : rare_samplings()) {
      const Drawing drawing({43, 29}, factors, {}, precision);
      const std::vector<Image16> planes = planes_of_valid(drawing.sequential());
      std::vector<Coefficients::Component> drawn;
      for (std::size_t c = 0; c < factors.size(); ++c) {
        CHECK(largest_error(planes.at(c), drawing.samples(c)) <= 1);
        drawn.push_back(drawing.component(c));
      }
      for (const DrawnCoding& coding : rare_codings) {
        CAPTURE(precision, factors.size(), coding.is_arithmetic, coding.restart_interval);
        for (const File& file : {drawing.sequential(coding), drawing.scan_for_each_component(coding),
                                 drawing.progressive(coding)}) {
          CHECK((read_coefficients(file).components == drawn));
          CHECK((planes_of_valid(file) == planes));
        }
      }
    }
  }
}

TEST_CASE("lossless files are exact at every precision, predictor, point transform and sampling") {
  for (unsigned trial = 0; trial < 15 * 7; ++trial) {
    const unsigned precision = 2 + trial % 15;
    const unsigned predictor = 1 + trial % 7;
    const LosslessDrawing drawing({1 + trial % 37, 1 + trial % 11}, rare_samplings()[trial / 3 % 5],
                                  static_cast<int>(precision), trial / 2 % 3 % precision);
    for (const DrawnCoding& coding : rare_codings) {
      CAPTURE(trial, coding.is_arithmetic, coding.restart_interval);
      CHECK((planes_of_valid(drawing.interleaved(predictor, coding)) == drawing.planes()));
      CHECK((planes_of_valid(drawing.scan_for_each_component(predictor, coding)) == drawing.planes()));
    }
  }
}

TEST_CASE("a scan of short MCUs goes on past the end of the reader's window") {
  const LosslessDrawing drawing({640, 480}, {{}}, 16);
  for (const bool is_arithmetic : {false, true}) {
    const File file = drawing.interleaved(4, {is_arithmetic});
    REQUIRE(file.size() > 160'000);
    CHECK((planes_of_valid(file) == drawing.planes()));
  }
}

TEST_CASE("up to 255 components come as planes or as channels, and have no 8-bit pixels") {
  for (const std::uint32_t count : {2U, 5U, 255U}) {
    const std::vector<Drawing::Factors> factors(count);
    const Drawing drawing({11, 9}, factors);
    const LosslessDrawing lossless({11, 9}, factors, 14);
    CHECK(largest_error(planes_of_valid(drawing.scan_for_each_component()).at(count - 1),
                        drawing.samples(count - 1)) <= 1);
    const File file = lossless.scan_for_each_component(1);
    const Header header = read_header(file);
    CHECK((header.colour_space == ColourSpace::unknown && header.components == static_cast<int>(count) &&
           header.lossless && header.precision == 14));
    const Image16 image = decode16(file).image;
    CHECK((image.channels == count && image.row(8)[10 * count + 1] == lossless.planes()[1].row(8)[10]));
    CHECK(id_of([&] { return decode(file); }) == "unknown-colours");
    CHECK(id_of([&] { return transform(drawing.scan_for_each_component()); }) == "not-written");
  }
}

// conformance/processes.py shows that such samples are libjpeg-turbo 3's.
TEST_CASE("12-bit pixels are the same on every CPU and thread count") {
  const File file = Drawing({403, 337}, {{2, 2}, {}, {1, 2}}, {}, 12).sequential();
  for (const unsigned threads : {1U, 2U}) {
    File stored;
    for (const std::uint16_t sample : decode16(file, {.threads = threads}).image.samples)
      stored = std::move(stored) + number(sample, 2);
    CHECK(digest_of(stored) == 1896835252U);
  }
}

TEST_CASE("bytes are the deep samples scaled, in any shape") {
  for (const auto& [name, file] : files_of_rare_processes({45, 38}, 0)) {
    for (const DecodeOptions& options : {DecodeOptions{}, DecodeOptions{.format = PixelFormat::gray},
                                         DecodeOptions{.format = PixelFormat::abgr, .scale = Scale::half},
                                         DecodeOptions{.crop = Rectangle{3, 5, 20, 9}, .orientation = 6},
                                         DecodeOptions{.size = Size{20, 50}}}) {
      INFO(name);
      const Decoded16 deep = decode16(file, options);
      const Image image = decode(file, options).image;
      REQUIRE(Size{deep.image.width, deep.image.height} == Size{image.width, image.height});
      const auto scaled = [largest = (1 << deep.precision) - 1](int sample) {
        return std::lround(255.0 * sample / largest);
      };
      CHECK(std::ranges::equal(deep.image.samples, image.pixels, {}, scaled));
    }
    const Image whole = decode(file).image;
    CHECK(same_pixels(decode(file, {.crop = Rectangle{3, 5, 20, 9}}).image,
                      cropped(whole.view(), {3, 5, 20, 9})));
    CHECK(same_pixels(decode(file, {.orientation = 7}).image, oriented(whole.view(), 7)));
    CHECK(psnr(decode(file, {.size = Size{33, 30}}).image.view(), lanczos_resized(whole, {33, 30}).view()) >
          40);
  }
}

TEST_CASE("a lossless file that does not name its colours is RGB, unless it is subsampled") {
  CHECK(read_header(LosslessDrawing({4, 4}, {{}, {}, {}}, 8).interleaved(1)).colour_space ==
        ColourSpace::rgb);
  CHECK(read_header(LosslessDrawing({4, 4}, {{2, 1}, {}, {}}, 8).interleaved(1)).colour_space ==
        ColourSpace::ycbcr);
}

TEST_CASE("a 12-bit file's wrong spectral bounds or baseline marker are a warning") {
  const File file = Drawing({20, 20}, {{}}, {}, 12).sequential();
  const Decoded16 baseline = decode16(spliced(file, find_segment(file, "SOF1").offset + 1, 1, {0xC0}));
  const Decoded16 decoded = decode16(patched(file, "SOS", 4, 0));
  CHECK((decoded.image == decode16(file).image && baseline.image == decoded.image &&
         baseline.warnings.size() == 1));
  CHECK((decoded.warnings.size() == 1 && decoded.warnings[0].id == "scan-header" &&
         !has_damage(decoded.warnings)));
}

// A few arithmetic-coded blocks could be valid without their data, so the pictures are not tiny.
TEST_CASE("a rare process's data that is cut off or missing is damage, with or without EOI") {
  for (const std::uint32_t interval : {0U, 4U}) {
    for (const auto& [name, file] : files_of_rare_processes({160, 128}, interval)) {
      const Found data = find_segment(file, "scan");
      for (const std::size_t end : {data.offset, data.offset + data.size / 3}) {
        for (const File& tail : {File(), File{0xFF, 0xD9}}) {
          CAPTURE(name, interval, end, tail.size());
          const File cut = spliced(file, end, file.size(), tail);
          CHECK(verdict_of(check(cut)) == Verdict::damaged);
          CHECK(has_damage(decode(cut).warnings));
          CHECK(optimize(cut).file == cut);
          if (tail.empty()) require_rest_is_intact(decode(cut), decode(file).image);
        }
      }
    }
  }
}

TEST_CASE("even one byte that an arithmetic code leaves over is damage, unless it is zero") {
  const File file = Drawing({16, 16}, {{}}).sequential({.is_arithmetic = true});
  for (std::size_t zeros = 8; zeros != 0; --zeros) {
    CHECK(!has_damage(decode(spliced(file, file.size() - 2, 0, File(zeros))).warnings));
    CHECK(has_damage(decode(spliced(file, file.size() - 2, 0, File(zeros + 2) + File{0x81})).warnings));
  }
}

TEST_CASE("a lost restart interval of a rare process spares the others") {
  for (const auto& [name, file] : files_of_rare_processes({96, 80}, 6)) {
    INFO(name);
    const std::vector<std::size_t> restarts = restart_offsets(file);
    const Decoded decoded = decode(spliced(file, restarts[2], restarts[3] - restarts[2]));
    CHECK(
        (has_damage(decoded.warnings) && !is_named(decoded.warnings, 0) && !is_named(decoded.warnings, 79)));
    require_rest_is_intact(decoded, decode(file).image);
  }
}

TEST_CASE("rare processes decode alike as a stream, whole or damaged") {
  std::mt19937 random(1);
  for (const auto& [name, whole] : files_of_rare_processes({70, 40}, 3)) {
    for (int trial = 0; trial < 12; ++trial) {
      CAPTURE(name, trial);
      File file = whole;
      if (trial != 0)
        file[400 + random() % (file.size() - 400)] ^= static_cast<std::uint8_t>(1U << trial % 8);
      CHECK((streamed_decoding_of(file, {}, trial % 2 == 0 ? 3 : 700, random) == decoding_of(file)));
    }
  }
}

TEST_CASE("arithmetic files are made baseline without loss, and no deeper file is edited or enlarged") {
  for (const auto& [name, file] : files_of_rare_processes({96, 80}, 0)) {
    INFO(name);
    const Optimized optimized = optimize(file);
    const bool is_baseline = !read_header(optimized.file).arithmetic && name.starts_with("arithmetic");
    CHECK(optimized.file.size() <= file.size());
    CHECK(std::ranges::count(optimized.notes, "not-for-browsers", &Warning::id) == (is_baseline ? 0 : 1));
    CHECK((decode_planes(optimized.file).planes == decode_planes(file).planes));
    CHECK(psnr(decode(reencode(file, {.encoding = {.quality = 100, .subsampling = Subsampling::s444}}).file)
                   .image.view(),
               decode(file).image.view()) > 45);
    if (name.starts_with("arithmetic")) {
      const File baseline = transform(file).file;
      CHECK(find_segment(baseline, "SOF0").size != 0);
      CHECK((read_coefficients(baseline).components == read_coefficients(file).components));
    } else {
      CHECK(id_of([&, &deep = file] { return transform(deep); }) == "not-written");
    }
  }
}

TEST_CASE("what is not read is not called valid") {
  const File file = scene_file(16, 16);
  CHECK(verdict_of(check(file)) == Verdict::valid);
  CHECK(verdict_of(check(spliced(file, file.size() - 2, 2))) == Verdict::nonconforming);
  CHECK(verdict_of(check(spliced(file, 100, file.size()))) == Verdict::unreadable);
  const File jpeg_ls = File{0xFF, 0xD8} + segment(0xF7, {8, 0, 1, 0, 1, 1, 1, 0x11, 0}) +
                       segment(0xDA, {1, 1, 0, 0, 0, 0}) + File{0x80, 0xFF, 0xD9};
  CHECK(verdict_of(check(jpeg_ls)) == Verdict::unchecked);
  CHECK(verdict_of(check(std::span(jpeg_ls).first(jpeg_ls.size() - 2))) == Verdict::damaged);
}

}  // namespace
}  // namespace jfif::test
