// Seeded sequences of calls, on the drop-in and on the stock library.
#include "libjpeg/sessions.hpp"
#include "support/catch.hpp"
#include "support/corpus.hpp"
#include "support/drawings.hpp"
#include "support/files.hpp"
#include "support/oracle.hpp"

namespace jfif::test {
namespace {

const std::vector<File>& sound_files() {
  static const std::vector<File> files = [] {
    std::vector<File> all{
        scene_file(1, 1),
        scene_file(20, 9, {.gray = true, .progressive = true}),
        scene_file(
            40, 30,
            {.metadata = {.icc_profile = make_profile(70'000), .exif = make_exif(6), .comments = {"a"}}}),
        without(scene_file(33, 17), "DHT"),
        Drawing({19, 9}, {{2, 1}, {}}).sequential(),
        Drawing({19, 35}, {{2, 2}}).sequential(),
        Drawing({30, 20}, {{3, 2}, {2, 1}, {}}).sequential()};
    const Image scene = make_picture(Pattern::scene, 83, 61);
    for (const oracle::Settings& settings : std::vector<oracle::Settings>{
             {},
             {.sampling = {{2, 1}}, .restart_interval = 1},
             {.sampling = {{1, 2}}, .optimize = true, .restart_interval = 5},
             {.sampling = {{4, 2}, {2, 1}, {1, 2}}, .scan_for_each_component = true},
             {.sampling = {{3, 1}}},
             {.progressive = true},
             {.quality = 30, .sampling = {}, .progressive = true, .restart_interval = 7},
             {.sampling = {}, .keep_rgb = true},
             {.arithmetic = true},
             {.progressive = true, .restart_interval = 9, .arithmetic = true}}) {
      all.push_back(oracle::encode(scene.view(), settings));
    }
    for (const bool ycck : {false, true})
      all.push_back(oracle::encode(make_cmyk(37, 21).view(), {.ycck = ycck}));
    return all;
  }();
  return files;
}

/// Long enough for lanes, and for reading ahead more than once.
File long_file(std::uint16_t restart_interval) {
  return encode(make_picture(Pattern::noise, 480, 320).view(),
                {.quality = 95, .restart_interval = restart_interval});
}

File damaged(File file, std::mt19937& random) {
  const std::size_t at = 2 + random() % (file.size() - 2);
  switch (random() % 5) {
    case 0: file[at] ^= static_cast<std::uint8_t>(1U << random() % 8); return file;
    case 1: return spliced(file, at, std::min<std::size_t>(random() % 200, file.size() - at));
    case 2: return spliced(file, at, 0, {0xFF, static_cast<std::uint8_t>(0xD0 + random() % 10)});
    case 3: return spliced(file, at, 0, {0xFF, 0, 0xFF, 0, 0xFF, 0});
    default: file.resize(at); return file;
  }
}

TEST_CASE("any way of reading a sound file gives what the stock library gives") {
  std::uint32_t seed = 0;
  for (const File& file : sound_files()) {
    for (int i = 0; i < 60; ++i) {
      CAPTURE(&file - sound_files().data(), ++seed);
      CHECK(difference_in_reading(file, seed, true) == no_difference);
    }
  }
  for (int i = 0; i < 16; ++i) {
    CAPTURE(++seed);
    CHECK(difference_in_reading(long_file(i % 2 == 0 ? 0 : 7), seed, true) == no_difference);
  }
}

TEST_CASE("a damaged file gives the stock library's samples, warnings and errors") {
  std::mt19937 random(1);
  std::uint32_t seed = 0;
  for (const File& file : sound_files()) {
    for (int i = 0; i < 100; ++i) {
      CAPTURE(&file - sound_files().data(), ++seed);
      CHECK(difference_in_reading(damaged(file, random), seed, false) == no_difference);
    }
  }
  for (int i = 0; i < 16; ++i) {
    CAPTURE(++seed);
    CHECK(difference_in_reading(damaged(long_file(i % 2 == 0 ? 0 : 7), random), seed, false) ==
          no_difference);
  }
}

TEST_CASE("the corpus reads as with the stock library") {
  std::uint32_t seed = 0;
  for (const char* folder : {"jpeg", "faults"}) {
    for (const std::filesystem::path& path : corpus::files(folder)) {
      if (path.extension() != ".jpg" && path.extension() != ".jpeg") continue;
      CAPTURE(path, ++seed);
      CHECK(difference_in_reading(corpus::read(path), seed, false) == no_difference);
    }
  }
  if (seed == 0) skip("there is no corpus");
}

TEST_CASE("any way of writing gives the stock library's segments, and nearly its coefficients") {
  int written = 0;
  for (std::uint32_t seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    CHECK(difference_in_writing(seed) == no_difference);
    written += write_with(Libjpeg::ours(), seed).error == 0 ? 1 : 0;
  }
  CHECK(written > 400);
}

TEST_CASE("transcoding keeps every coefficient") {
  std::mt19937 random(2);
  std::uint32_t seed = 0;
  for (const File& file : sound_files()) {
    for (int i = 0; i < 20; ++i) {
      CAPTURE(&file - sound_files().data(), ++seed);
      CHECK(difference_in_transcoding(i % 2 == 0 ? file : damaged(file, random), seed) == no_difference);
    }
  }
}

// The sanitizers' leak check is the judge.
TEST_CASE("a longjmp or a throw out of any callback leaves nothing behind") {
  const auto escape_from_each = [](const auto& run) {
    const std::size_t count = run(Escape{}).callbacks;
    for (std::size_t at = 0; at < count; at += 1 + at / 30)
      CHECK(run(Escape{at, at % 3 == 0}).callbacks == at + 1);
  };
  std::mt19937 random(3);
  for (std::uint32_t seed = 0; seed < sound_files().size(); ++seed) {
    const File file = seed % 2 == 0 ? sound_files()[seed] : damaged(sound_files()[seed], random);
    escape_from_each([&](Escape escape) { return read_with(Libjpeg::ours(), file, seed, escape); });
    escape_from_each([&](Escape escape) { return transcode_with(Libjpeg::ours(), file, seed, escape); });
    escape_from_each([&](Escape escape) { return write_with(Libjpeg::ours(), seed, escape); });
  }
}

}  // namespace
}  // namespace jfif::test
