// Byte stuffing, and the making of Huffman tables.
#include "entropy/kernels.hpp"
#include "support/catch.hpp"
#include "support/pictures.hpp"

namespace jfif::test {
namespace {

using namespace entropy;

TEST_CASE("stuffing puts a zero after each FF, and unstuffing undoes that up to a marker") {
  const File bytes{0, 0xFF, 1, 0xFF, 0xFF, 2};
  File scan(16);
  scan.resize(plain_kernels.stuff(&bytes[1], 5, 0, scan.data()));
  CHECK(scan == File{0xFF, 0, 1, 0xFF, 0, 0xFF, 0, 2});
  scan.insert(scan.end(), {0xFF, 0xD9});
  File out(5);
  CHECK((plain_kernels.unstuff(scan, out.data()) == Unstuffed{8, 5}));
  CHECK(std::ranges::equal(out, Bytes(bytes).subspan(1)));
}

TEST_CASE("an optimal table gives shorter codes to commoner symbols") {
  SymbolCounts counts{};
  counts[7] = 100;
  counts[3] = 10;
  counts[9] = 50;
  const HuffmanTable table = optimal_table(counts, true, 1);
  CHECK(table.symbols == File{7, 9, 3});
  CHECK(table.counts == std::array<std::uint8_t, 16>{1, 1, 1});
}

TEST_CASE("an optimal table keeps to 16 bits and has no code of all ones") {
  for (const std::size_t symbols : {1U, 2U, 17U, 60U, 162U}) {
    SymbolCounts counts{};
    for (std::size_t i = 0; i < symbols; ++i) counts[i] = i < 2 || i > 60 ? 1 : counts[i - 1] + counts[i - 2];
    std::size_t codes = 0;
    for_each_code(optimal_table(counts, true, 0), [&](std::uint8_t, std::uint32_t code, unsigned length) {
      ++codes;
      CHECK(code < (1U << length) - 1);
    });
    CHECK(codes == symbols);
  }
}

}  // namespace
}  // namespace jfif::test
