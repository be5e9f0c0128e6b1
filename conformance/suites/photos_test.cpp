// The corpus's photos, or else those of testdata/.
#include <cmath>

#include "suites/judge.hpp"
#include "support/corpus.hpp"

namespace jfif::test {
namespace {

TEST_CASE("photos are no larger and no worse than libjpeg-turbo's, and decode to its pixels") {
  std::printf("%-28s %-8s %7s %9s %15s %15s\n", "image", "sampling", "quality", "bytes", "PSNR to source",
              "PSNR to oracle");
  std::size_t turn = 0;
  for (const std::filesystem::path& path : corpus::photos()) {
    const Image colour = corpus::read_png(path);
    for (const int quality : {30, 75, 95}) {
      const std::size_t mode = (turn + turn / 6) % 6;  // Each quality meets each mode.
      ++turn;
      const Image photo = mode == 5 ? converted(colour.view(), PixelFormat::gray) : colour;
      CAPTURE(path.filename(), quality, mode);
      const Pair pair(photo, {.quality = quality, .subsampling = all_subsamplings[mode % 5]});
      pair.check_is_no_worse();
      const double to_oracle = psnr(decode(pair.theirs).image.view(), oracle::decode(pair.theirs).view());
      CHECK(std::isinf(to_oracle));
      std::printf("%-28s %-8s %7d %9zu %15.2f %15.2f\n", path.stem().c_str(),
                  std::array{"4:4:4", "4:2:2", "4:4:0", "4:2:0", "4:1:1", "gray"}[mode], quality,
                  pair.ours.size(), pair.our_psnr, to_oracle);
    }
  }
}

}  // namespace
}  // namespace jfif::test
