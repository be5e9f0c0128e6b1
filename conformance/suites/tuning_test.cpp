// Tuning must never do harm: at the size of the plain file, a tuned one scores at least as well by its own
// measure.
#include "suites/judge.hpp"
#include "support/corpus.hpp"

namespace jfif::test {
namespace {

struct Scores {
  double plain;
  double tuned;
};

Scores at_equal_size(const Image& picture, Tune tune, const EncodeOptions& options) {
  const File plain = encode(picture.view(), options);
  const File tuned =
      encode(picture.view(), {.subsampling = options.subsampling, .tune = tune, .target_size = plain.size()});
  return {score_for(tune, picture, plain), score_for(tune, picture, tuned)};
}

TEST_CASE("tuning helps every test picture") {
  for (const Pattern pattern :
       {Pattern::flat, Pattern::noise, Pattern::saturated, Pattern::scene, Pattern::screenshot}) {
    const Image picture = make_picture(pattern, 139, 120);  // Large enough for all of SSIMULACRA 2's scales.
    for (const Subsampling subsampling : all_subsamplings) {
      for (const Tune tune : {Tune::psnr, Tune::visual}) {
        CAPTURE(pattern, subsampling, tune);
        // With every step at 1 there is nothing left to choose, and the two differ by the luck of rounding.
        const Scores finest = at_equal_size(picture, tune, {.quality = 100, .subsampling = subsampling});
        const double ceiling = finest.plain - (tune == Tune::psnr ? 0.1 : 0.5);
        CHECK(finest.tuned >= ceiling);
        for (const int quality : {1, 50, 90}) {
          CAPTURE(quality);
          const auto [plain, tuned] =
              at_equal_size(picture, tune, {.quality = quality, .subsampling = subsampling});
          CHECK(tuned >= std::min(plain, ceiling));
        }
      }
    }
  }
}

TEST_CASE("tuning helps every picture of the corpus more than optimized codes do") {
  constexpr std::array qualities{30, 55, 75, 85, 93};
  std::size_t count = 0;
  for (const char* folder : {"photos", "fit", "large"}) {
    for (const auto& path : corpus::photos(folder)) {
      CAPTURE(path);
      const Image picture = corpus::read_png(path);
      const int quality = qualities[count++ % qualities.size()];
      // The margin is thinnest at the highest qualities, so every picture is tried there too.
      for (EncodeOptions options : {EncodeOptions{.quality = quality, .subsampling = Subsampling::automatic},
                                    EncodeOptions{.quality = 95, .subsampling = Subsampling::s444},
                                    EncodeOptions{.quality = 98, .subsampling = Subsampling::automatic}}) {
        CAPTURE(options.quality);
        options.optimize = true;
        const auto [plain, tuned] = at_equal_size(picture, Tune::visual, options);
        CHECK(tuned >= plain);
      }
    }
  }
}

}  // namespace
}  // namespace jfif::test
