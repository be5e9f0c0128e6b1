#include "context/context.hpp"
#include "support/catch.hpp"
#include "support/pictures.hpp"

namespace jfif::test {
namespace {

TEST_CASE("a score is the same to the bit on every CPU and with any threads") {
  // Enough pixels for two workers, in four panels.
  const Image original = tiled(make_picture(Pattern::scene, 211, 157).view(), {1603, 313});
  Image distorted = original;
  for (std::uint8_t& sample : distorted.pixels) sample &= 0xFC;
  unsigned threads = 1;
  for (const Isa isa : supported_isas()) {
    codec::Context context(codec::Engine::of(isa));
    const double score = codec::ssimulacra2(original.view(), distorted.view(), {threads++}, context).value();
    CAPTURE(name_of(isa), score);
    CHECK(std::bit_cast<std::uint64_t>(score) == 0x40575F120DE4AAF1U);  // 93.485
  }
}

}  // namespace
}  // namespace jfif::test
