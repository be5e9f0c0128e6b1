// Holds tuning to the figures that docs/compression.md gives for the photos of testdata/. The method is that
// of conformance/fit/curves.py.
#include <cmath>

#include "suites/judge.hpp"
#include "support/corpus.hpp"

namespace jfif::test {
namespace {

struct RatePoint {
  double log_size;
  double score;
};

/// Both rise along it.
using RateCurve = std::vector<RatePoint>;

RateCurve curve_of(const Image& photo, Tune measure, std::span<const int> qualities,
                   const std::function<File(int quality)>& encode_at) {
  RateCurve curve;
  for (const int quality : qualities) {
    const File file = encode_at(quality);
    curve.push_back({std::log(static_cast<double>(file.size())), score_for(measure, photo, file)});
  }
  REQUIRE(std::ranges::is_sorted(curve, {}, &RatePoint::score));
  return curve;
}

double log_size_at(const RateCurve& curve, double score) {
  const auto above =
      std::ranges::lower_bound(curve.begin() + 1, curve.end() - 1, score, {}, &RatePoint::score);
  const RatePoint below = above[-1];
  return std::lerp(below.log_size, above->log_size, (score - below.score) / (above->score - below.score));
}

/// The mean of the log of our size over libjpeg-turbo's at equal score.
double delta_rate(const Image& photo, Tune tune) {
  const RateCurve theirs = curve_of(photo, tune, std::array{40, 55, 70, 80, 88, 94}, [&](int quality) {
    return oracle::encode(photo.view(), {.quality = quality});
  });
  const RateCurve ours = curve_of(photo, tune, std::array{20, 40, 55, 70, 80, 88, 94, 98}, [&](int quality) {
    return encode(photo.view(), {.quality = quality, .subsampling = Subsampling::automatic, .tune = tune});
  });
  REQUIRE((ours.front().score <= theirs.front().score && ours.back().score >= theirs.back().score));
  constexpr int steps = 64;
  double sum = 0;
  for (int step = 0; step < steps; ++step) {
    const double score = std::lerp(theirs.front().score, theirs.back().score, step / (steps - 1.0));
    sum += log_size_at(ours, score) - log_size_at(theirs, score);
  }
  return sum / steps;
}

/// The percentage that follows `start`.
double documented(const std::string& start) {
  const File bytes = corpus::read(JFIF_SOURCE_DIR "/docs/compression.md");
  const std::string page(bytes.begin(), bytes.end());
  const std::size_t at = page.find(start);
  REQUIRE(at != std::string::npos);
  return std::stod(page.substr(at + start.size()));
}

TEST_CASE("at equal score, tuned photos are as much smaller than libjpeg-turbo's as the manual says") {
  const std::array photos{corpus::read_png(JFIF_SOURCE_DIR "/testdata/astronaut.png"),
                          corpus::read_png(JFIF_SOURCE_DIR "/testdata/coffee.png")};
  for (const Tune tune : {Tune::visual, Tune::psnr}) {
    const std::string row =
        tune == Tune::visual ? "| `--tune visual` | ssimulacra2 |" : "| `--tune psnr` | psnr |";
    const double percent = 100 * std::expm1((delta_rate(photos[0], tune) + delta_rate(photos[1], tune)) / 2);
    std::printf("%s %+.1f%% |\n", row.c_str(), percent);
    CHECK(std::abs(percent - documented(row)) <= 1);
  }
}

}  // namespace
}  // namespace jfif::test
