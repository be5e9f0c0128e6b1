// Each entropy kernel against its plain twin, and the making of Huffman tables.
#include "entropy/kernels.hpp"
#include "support/catch.hpp"
#include "support/pictures.hpp"
#include "syntax/annex_k.hpp"

namespace jfif::test {
namespace {

using namespace entropy;

std::vector<Block> sparse_blocks(std::mt19937& random, std::size_t count) {
  std::vector<Block> blocks(count);
  for (Block& block : blocks) {
    const int range = (1 << between(random, 1, 10)) - 1;
    const int one_in = 1 << between(random, 0, 6);
    const auto end = static_cast<std::size_t>(random() % 2 == 0 ? 64 : between(random, 1, 40));
    for (std::size_t k = 0; k < end; ++k) {
      block[k] =
          static_cast<std::int16_t>(between(random, 1, one_in) == 1 ? between(random, -range, range) : 0);
    }
  }
  return blocks;
}

File rich_in_ff(std::mt19937& random, std::size_t count) {
  File bytes(count);
  const int one_in = 1 << between(random, 0, 8);
  for (std::uint8_t& byte : bytes) {
    byte = static_cast<std::uint8_t>(between(random, 1, one_in) == 1 ? 255 : random());
  }
  return bytes;
}

TEST_CASE("listing and packing symbols match their twins", "[kernels]") {
  const CodeBook codes(
      std::vector<TablePair>{{syntax::annex_k_codes(false, false), syntax::annex_k_codes(true, false)},
                             {syntax::annex_k_codes(false, true), syntax::annex_k_codes(true, true)}});
  std::mt19937 random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const File layout = trial % 2 == 0 ? File{0} : File{0, 0, 1, 2, 3};
    const std::vector<Block> blocks =
        sparse_blocks(random, layout.size() * static_cast<std::size_t>(between(random, 1, 32)));
    const auto run = [&](const Kernels& kernels) {
      Predictors predictors{-1024, 1023, 0, 5};
      std::vector<Symbol> symbols(64 * blocks.size() + kernel_slack);
      symbols.resize(kernels.list_symbols(blocks, layout, predictors, symbols.data()));
      File packed(10 * symbols.size() + kernel_slack);
      BitWriter writer{packed.data(), 5, 3};
      kernels.pack_symbols(symbols, codes, writer);
      packed.resize(static_cast<std::size_t>(writer.next - packed.data()) + 1);
      return std::tuple(symbols, predictors, packed, writer.pending_count);
    };
    for (const Isa isa : supported_isas()) {
      CAPTURE(name_of(isa), trial);
      REQUIRE((run(kernels_for(isa)) == run(plain_kernels)));
    }
  }
}

TEST_CASE("stuffing matches its twin, and unstuffing undoes it up to a marker", "[kernels]") {
  std::mt19937 random(1);
  for (unsigned trial = 0; trial < 400; ++trial) {
    const auto count = static_cast<std::size_t>(between(random, 0, 300));
    const File bytes = rich_in_ff(random, 1 + count + kernel_slack);
    const auto stuffed = [&](const Kernels& kernels, unsigned shift) {
      File out(2 * count + kernel_slack);
      out.resize(kernels.stuff(&bytes[1], count, shift, out.data()));
      return out;
    };
    for (const Isa isa : supported_isas()) {
      CAPTURE(name_of(isa), trial);
      REQUIRE((stuffed(kernels_for(isa), trial % 8) == stuffed(plain_kernels, trial % 8)));

      File scan = stuffed(plain_kernels, 0);
      const Unstuffed expected{scan.size(), count};
      scan.resize(scan.size() + trial % 100, 0xFF);
      File out(scan.size() + kernel_slack);
      REQUIRE((kernels_for(isa).unstuff(scan, out.data()) == expected));
      REQUIRE(std::ranges::equal(Bytes(out).first(count), Bytes(bytes).subspan(1, count)));
    }
  }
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
