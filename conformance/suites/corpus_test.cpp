// The public test files. Without them, all of this is skipped.
#include <jfif/extras/picture.hpp>
#include <map>

#include "os/input_file.hpp"
#include "suites/judge.hpp"
#include "support/corpus.hpp"
#include "support/streams.hpp"

namespace jfif::test {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_or_skip(const std::string& folder) {
  std::vector<fs::path> paths = corpus::files(folder);
  if (paths.empty()) skip("there is no corpus folder " + folder + "/");
  return paths;
}

enum class Outcome : std::uint8_t {
  same,
  same_with_warning,
  same_as_without_dnl,
  damaged,
  beyond_oracle,  ///< conformance/processes.py has others for it.
  unsupported,
  not_jpeg
};

/// Every file that is not named here must decode to libjpeg-turbo's pixels without a warning.
Outcome stated_outcome(const fs::path& path) {
  const std::map<std::string, Outcome> wild{{"extraneous-data.jpg", Outcome::same_with_warning},
                                            {"icc_chunk_count_mismatch.jpeg", Outcome::same_with_warning},
                                            {"icc_chunk_double_seq_no.jpeg", Outcome::same_with_warning},
                                            {"icc_chunk_seq_no_0.jpeg", Outcome::same_with_warning},
                                            {"icc_missing_chunk.jpeg", Outcome::same_with_warning},
                                            {"mjpeg.jpg", Outcome::same_with_warning},
                                            {"mjpeg_huffman.jpg", Outcome::same_with_warning},
                                            {"incomplete_image.jpg", Outcome::damaged},
                                            {"partial_progressive.jpg", Outcome::damaged},
                                            {"progressive-missing-dc.jpg", Outcome::damaged},
                                            {"jpg-size-6x6.jpg", Outcome::not_jpeg}};
  const std::string name = path.filename();
  const std::string folder = path.parent_path().filename();
  if (folder == "wild") return wild.contains(name) ? wild.at(name) : Outcome::same;
  if (folder == "ls") return Outcome::unsupported;
  if (contains(folder, "lossless") || contains(name, "x12_")) return Outcome::beyond_oracle;
  return contains(name, "dnl") ? Outcome::same_as_without_dnl : Outcome::same;
}

TEST_CASE("every JPEG file of the corpus has its stated outcome") {
  for (const fs::path& path : files_or_skip("jpeg")) {
    if (path.extension() == ".json") continue;
    INFO(path.string());
    const File file = corpus::read(path);
    const Outcome outcome = stated_outcome(path);
    if (outcome >= Outcome::unsupported) {
      CHECK(error_of([&] { return decode(file); }) ==
            (outcome == Outcome::not_jpeg ? ErrorCode::not_jpeg : ErrorCode::unsupported));
      continue;
    }
    const Decoded decoded = decode(file, {.threads = 2});
    if (outcome == Outcome::beyond_oracle) {
      CHECK((decoded.warnings.empty() && optimize(file).file == file));
      continue;
    }
    CHECK(decoded.warnings.empty() == (outcome == Outcome::same || outcome == Outcome::same_as_without_dnl));
    CHECK(std::ranges::any_of(decoded.warnings, &Warning::is_damage) == (outcome == Outcome::damaged));
    const File copy = transform(file, {.optimize = true}).file;
    CHECK(std::ranges::count(check(copy), Severity::violation, &Finding::severity) == 0);
    const File progressive = transform(file, {.progressive = true}).file;
    CHECK(std::ranges::count(check(progressive), Severity::violation, &Finding::severity) == 0);
    const File optimized = optimize(file).file;
    CHECK(optimized.size() <= file.size());
    CHECK((optimize(optimized).file == optimized && (outcome != Outcome::damaged || optimized == file)));
    if (outcome == Outcome::damaged) continue;
    CHECK(same_pixels(decoded.image, oracle::decode(progressive)));
    CHECK(same_pixels(decoded.image, decode(optimized).image));
    const File reference = outcome == Outcome::same_as_without_dnl
                               ? corpus::read(path.parent_path() / "32x32x8_grayscale.jpg")
                               : file;
    CHECK(same_pixels(decoded.image, oracle::decode(reference, oracle::Warnings::are_ignored)));
    CHECK(same_pixels(decoded.image, oracle::decode(copy)));
  }
}

TEST_CASE("every JPEG file of the corpus decodes alike as a stream") {
  std::mt19937 random(1);
  for (const fs::path& path : files_or_skip("jpeg")) {
    INFO(path.string());
    const File file = corpus::read(path);
    CHECK((streamed_decoding_of(file, {}, file.size() < 10'000 ? 2 : 8000, random) == decoding_of(file)));
  }
}

Image read_picture(const fs::path& path) {
  cli::InputFile file(path);
  return converted(extras::Picture(file, {}).read_all().view(), PixelFormat::rgb);
}

TEST_CASE("every PNG of the corpus is read as stb_image reads it, blended onto white") {
  for (const fs::path& path : files_or_skip("png")) {
    INFO(path.string());
    const Image ours = read_picture(path);
    const Image theirs = stb::decode(corpus::read(path), PixelFormat::rgba);
    REQUIRE((ours.width == theirs.width && ours.height == theirs.height));
    int worst = 0;
    for (std::size_t i = 0; i < ours.pixels.size(); ++i) {
      const int alpha = theirs.pixels[i / 3 * 4 + 3];
      worst = std::max(
          worst, std::abs(ours.pixels[i] -
                          (theirs.pixels[i / 3 * 4 + i % 3] * alpha + 255 * (255 - alpha) + 127) / 255));
    }
    // stb_image cuts 16-bit samples short where we round them.
    CHECK(worst <= (contains(path.stem().string(), "16") ? 2 : 0));
  }
}

TEST_CASE("every BMP of the corpus shows the suite's one picture") {
  for (const fs::path& path : files_or_skip("bmp")) {
    INFO(path.string());
    const std::string name = path.stem();
    const Image picture = read_picture(path);
    const auto other_file = [&](const char* other) { return read_picture(path.parent_path() / other); };
    if (name.starts_with("rgb")) {
      CHECK(psnr(picture.view(), other_file("rgb24.bmp").view()) > (name.starts_with("rgb16") ? 38 : 99));
    } else if (name.starts_with("pal8w") || name == "pal8nonsquare") {
      CHECK(same_pixels(picture, stb::decode(corpus::read(path), PixelFormat::rgb)));
    } else {
      // stb_image reads only the plain form of each palette.
      const fs::path plain = name == "pal1bg" ? path : path.parent_path() / (name.substr(0, 4) + ".bmp");
      CHECK(same_pixels(picture, stb::decode(corpus::read(plain), PixelFormat::rgb)));
    }
  }
}

}  // namespace
}  // namespace jfif::test
