#include "suites/judge.hpp"

namespace jfif::test {
namespace {

TEST_CASE("a progression that ends before all bits are sent is smoothed as libjpeg-turbo does") {
  if (!oracle::is_release_2_1()) return skip("only release 2.1 of libjpeg-turbo smooths as we do");
  for (const Sampling luma : {Sampling{1, 1}, Sampling{2, 2}}) {
    for (const std::uint32_t side : {8U, 17U, 40U, 100U}) {
      const File file = oracle::encode(make_picture(Pattern::scene, side + 7, side).view(),
                                       {.sampling = {luma}, .progressive = true});
      for (std::size_t nth = 1; nth < 10; ++nth) {
        CAPTURE(luma.blocks(), side, nth);
        const File early = spliced(file, find_segment(file, "SOS", nth).offset, file.size(), {0xFF, 0xD9});
        REQUIRE(same_pixels(decode(early, {.strict = true}).image, oracle::decode(early)));
      }
    }
  }
}

}  // namespace
}  // namespace jfif::test
