// Sequences of libjpeg calls with random suspension, on the drop-in against the stock library.
#include "fuzz/require.hpp"
#include "libjpeg/sessions.hpp"

namespace jfif::fuzz {
namespace {

void require_same(const std::string& difference) {
  require(difference.empty(), difference.c_str());
}

void run(std::span<const std::uint8_t> file) {
  if (file.empty()) return;
  // Any change to the file brings other calls.
  const std::uint32_t seed = test::digest_of({file.begin(), file.end()});
  require_same(test::difference_in_reading(file, seed, false));
  if (seed % 4 == 0) require_same(test::difference_in_transcoding(file, seed));
  if (seed % 16 == 1) require_same(test::difference_in_writing(seed));
  if (seed % 4 == 2) test::read_with(test::Libjpeg::ours(), file, seed, {seed / 4 % 64, seed % 3 == 0});
}

}  // namespace
}  // namespace jfif::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  jfif::fuzz::run({data, size});
  return 0;
}
