#include "suites/judge.hpp"

namespace jfif::test {
namespace {

std::vector<TransformOptions> all_turns() {
  return {{},
          {.rotation = Rotation::by90},
          {.rotation = Rotation::by180},
          {.rotation = Rotation::by270},
          {.flip = Flip::horizontal},
          {.flip = Flip::vertical}};
}

TEST_CASE("transforms give jpegtran's pixels, or refuse where it does") {
  for (const Subsampling subsampling : all_subsamplings) {
    for (const auto& size : {std::pair(128U, 96U), std::pair(331U, 96U), std::pair(96U, 107U)}) {
      const Image picture = make_picture(Pattern::scene, size.first, size.second);
      const File file = oracle::encode(
          picture.view(), {.sampling = {luma_sampling(subsampling)}, .progressive = size.first == 96});
      for (TransformOptions options : all_turns()) {
        for (unsigned variant = 0; variant < 8; ++variant) {
          options.trim = (variant & 1) != 0;
          options.gray = options.optimize = (variant & 2) != 0;
          options.progressive = variant % 3 == 0;
          options.crop = (variant & 4) != 0 ? std::optional(Rectangle{32, 32, 45, 19}) : std::nullopt;
          CAPTURE(subsampling, size.first, options.rotation, options.flip, variant);
          if (error_of([&] { return transform(file, options); }) == ErrorCode::not_lossless) {
            CHECK_FALSE(options.trim);
            CHECK_THROWS(oracle::transform(file, options));
            continue;
          }
          const File result = transform(file, options).file;
          CHECK(std::ranges::count(marker_names(result), options.progressive ? "SOF2" : "SOF0") == 1);
          CHECK(same_pixels(judged(result), oracle::decode(oracle::transform(file, options))));
        }
      }
    }
  }
}

TEST_CASE("auto-orient undoes all eight orientations") {
  // For each, the turn that makes an upright picture need it.
  const std::array<TransformOptions, 8> tilts{{{},
                                               {.flip = Flip::horizontal},
                                               {.rotation = Rotation::by180},
                                               {.flip = Flip::vertical},
                                               {.rotation = Rotation::by90, .flip = Flip::horizontal},
                                               {.rotation = Rotation::by270},
                                               {.rotation = Rotation::by90, .flip = Flip::vertical},
                                               {.rotation = Rotation::by90}}};
  const File upright = scene_file(48, 32);
  for (std::size_t i = 0; i < tilts.size(); ++i) {
    const File exif = segment(0xE1, File{'E', 'x', 'i', 'f', 0, 0} + make_exif(static_cast<int>(i) + 1));
    const File result =
        transform(with_segment(transform(upright, tilts[i]).file, exif), {.auto_orient = true}).file;
    CHECK(same_pixels(judged(result), decode(upright).image));
    CHECK(read_header(result).orientation == 1);
  }
}

TEST_CASE("a refusal names the way out") {
  const File file = scene_file(100, 40);
  const auto refusal = [&](const TransformOptions& options) {
    return message_of([&] { return transform(file, options); });
  };
  CHECK(contains(refusal({.rotation = Rotation::by180}), "96x32"));
  CHECK(contains(refusal({.crop = Rectangle{20, 3, 10, 10}}), "14x13+16+0"));
  CHECK(contains(refusal({.crop = Rectangle{96, 0, 5, 5}}), "not within the 100x40 picture"));
  CHECK(contains(refusal({.crop = Rectangle{16, 0, UINT32_MAX, 5}}), "not within"));
  CHECK(error_of([] { return transform(scene_file(9, 9), {.rotation = Rotation::by90, .trim = true}); }) ==
        ErrorCode::not_lossless);
}

TEST_CASE("steps of 16 bits give an extended sequential file, and RGB stays RGB") {
  const Image picture = make_picture(Pattern::scene, 48, 32);
  const File wide = oracle::encode(picture.view(), {.quality = 3, .progressive = true, .wide_steps = true});
  CHECK(std::ranges::count(marker_names(transform(wide).file), "SOF1") == 1);
  const File rgb = oracle::encode(picture.view(), {.sampling = {}, .keep_rgb = true});
  for (const File& file : {wide, rgb}) {
    CHECK(same_pixels(oracle::decode(transform(file).file), oracle::decode(file)));
  }
  CHECK(error_of([&] { return transform(rgb, {.gray = true}); }) == ErrorCode::not_lossless);
}

}  // namespace
}  // namespace jfif::test
