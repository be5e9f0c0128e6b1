#include <set>

#include "support/catch.hpp"
#include "support/contents.hpp"

namespace jfif::test {
namespace {

TEST_CASE("a fingerprint never changes") {
  Coefficients tiny{8, 8, 8, ColourSpace::gray, {{1, 1, 1, 1, {}, std::vector<std::int16_t>(64)}}};
  tiny.components[0].steps.fill(3);
  tiny.components[0].values[0] = -5;
  tiny.components[0].values[8] = 2;
  // The example in docs/archive.md, through sha256sum.
  CHECK(fingerprint(write_coefficients(tiny)) ==
        "b6e032b038706cfedcf5247efce326ee77180edc816e888e7543d2b240816bf7");
}

TEST_CASE("a fingerprint is of the picture, and not of its coding") {
  const File file = scene_file(70, 50);
  const std::string print = fingerprint(file);
  CHECK(fingerprint(scene_file(70, 50, {.restart_interval = 2})) == print);
  CHECK(fingerprint(transform(file, {.progressive = true}).file) == print);
  CHECK(fingerprint(with_segment(file, exif_segment(make_exif(6))) + make_video(100)) == print);

  Coefficients halved = read_coefficients(scene_file(70, 50, {.quality = 50}));
  const std::string coarse = fingerprint(write_coefficients(halved));
  Coefficients::Component& luma = halved.components[0];
  luma.steps[0] /= 2;
  for (std::size_t at = 0; at < luma.values.size(); at += 64) luma.values[at] *= 2;
  CHECK(fingerprint(write_coefficients(halved)) == coarse);

  ++halved.components[2].values.back();
  const std::set<std::string> all{print, coarse, fingerprint(write_coefficients(halved)),
                                  fingerprint(transform(file, {.crop = Rectangle{0, 0, 69, 50}}).file)};
  CHECK(all.size() == 4);
}

TEST_CASE("a damaged picture has no fingerprint, and fails where that is asked for") {
  const File file = scene_file(128, 128);
  const File cut(file.begin(), file.end() - 500);
  const File odd(file.begin(), file.end() - 2);
  CHECK(id_of([&] { return fingerprint(cut); }) == "short-data");
  CHECK(fingerprint(odd) == fingerprint(file));
  CHECK(id_of([&] { return decode(cut, {.fail_on_damage = true}); }) == "short-data");
  CHECK(decode(odd, {.fail_on_damage = true}).warnings.at(0).id == "missing-eoi");
  CHECK(decode(cut, {.crop = Rectangle{0, 0, 128, 16}, .fail_on_damage = true}).image.height == 16);
}

}  // namespace
}  // namespace jfif::test
