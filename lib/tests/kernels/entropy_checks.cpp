#include "kernels/probe.hpp"
#include "support/files.hpp"
#include "syntax/annex_k.hpp"

namespace jfif::test {
namespace {

using entropy::kernel_slack;
using entropy::Symbol;

struct Piece {
  explicit Piece(Probe& probe)
      : layout(probe.random() % 2 == 0 ? File{0} : File{0, 0, 1, 2, 3}),
        blocks(layout.size() * probe.count(1, 32)) {
    for (Block& block : blocks) {
      const int range = (1 << between(probe.random, 1, 10)) - 1;
      const int one_in = 1 << between(probe.random, 0, 6);
      const std::size_t end = probe.random() % 2 == 0 ? 64 : probe.count(1, 40);
      for (std::size_t k = 0; k < end; ++k) {
        if (between(probe.random, 1, one_in) == 1) {
          block[k] = static_cast<std::int16_t>(between(probe.random, -range, range));
        }
      }
    }
  }

  std::span<const Symbol> list(const entropy::Kernels& kernels) {
    predictors = {-1024, 1023, 0, 5};
    return std::span(symbols).first(kernels.list_symbols(blocks, layout, predictors, symbols.data()));
  }

  File layout;
  std::vector<Block> blocks;
  std::vector<Symbol> symbols = std::vector<Symbol>(64 * blocks.size() + kernel_slack);
  entropy::Predictors predictors{};
};

File rich_in_ff(Probe& probe, std::size_t count) {
  File bytes(count);
  const int one_in = 1 << between(probe.random, 0, 8);
  for (std::uint8_t& byte : bytes) {
    byte = static_cast<std::uint8_t>(between(probe.random, 1, one_in) == 1 ? 255 : probe.random());
  }
  return bytes;
}

void check_list_symbols(Probe& probe) {
  Piece piece(probe);
  std::span<const Symbol> symbols;
  probe.call([&] { symbols = piece.list(*probe.engine.entropy); });
  std::vector<int> fields(symbols.size());
  std::ranges::transform(symbols, fields.begin(), &Symbol::kind);
  probe.output("kinds", fields);
  std::ranges::transform(symbols, fields.begin(), &Symbol::extra_bits);
  probe.output("extra bits", fields);
  probe.output("predictors", piece.predictors);
}

void check_pack_symbols(Probe& probe) {
  static const entropy::CodeBook codes(std::vector<entropy::TablePair>{
      {syntax::annex_k_codes(false, false), syntax::annex_k_codes(true, false)},
      {syntax::annex_k_codes(false, true), syntax::annex_k_codes(true, true)}});
  Piece piece(probe);
  const std::span<const Symbol> symbols = piece.list(entropy::plain_kernels);
  File packed(10 * symbols.size() + kernel_slack);
  entropy::BitWriter writer;
  probe.call([&] {
    writer = {packed.data(), 5, 3};
    probe.engine.entropy->pack_symbols(symbols, codes, writer);
  });
  probe.output("bytes", Bytes(packed.data(), writer.next + 1));
  probe.output("pending bits", std::array{writer.pending_count});
}

void check_stuff(Probe& probe) {
  const std::size_t count = probe.count(0, 300);
  const auto shift = static_cast<unsigned>(probe.count(0, 7));
  const File bytes = rich_in_ff(probe, 1 + count + kernel_slack);
  File out(2 * count + kernel_slack);
  std::size_t written = 0;
  probe.call([&] { written = probe.engine.entropy->stuff(&bytes[1], count, shift, out.data()); });
  probe.output("out", Bytes(out).first(written));
}

void check_unstuff(Probe& probe) {
  const File bytes = rich_in_ff(probe, probe.count(1, 300));
  File scan(2 * bytes.size());
  scan.resize(entropy::plain_kernels.stuff(bytes.data() + 1, bytes.size() - 1, 0, scan.data()));
  scan.resize(scan.size() + probe.count(0, 99), 0xFF);
  File out(scan.size() + kernel_slack);
  entropy::Unstuffed done;
  probe.call([&] { done = probe.engine.entropy->unstuff(scan, out.data()); });
  probe.output("out", Bytes(out).first(done.written));
  probe.output("bytes read", std::array{done.read});
}

/// Its reference is the serial reader, so this decodes a whole file.
void check_run_lanes(Probe& probe) {
  const File file =
      scene_file(240, 160, {.quality = between(probe.random, 80, 100), .optimize = probe.random() % 2 == 0});
  codec::Context context({codec::Engine::active().dsp, probe.engine.entropy});
  Image image(240, 160, PixelFormat::rgb);
  probe.call([&] { codec::decode_into(file, image.view(), {}, context); });
  probe.output("pixels", image.pixels);
}

}  // namespace

std::vector<Check> entropy_checks() {
  return {{"list_symbols", 100, check_list_symbols},
          {"pack_symbols", 100, check_pack_symbols},
          {"stuff", 400, check_stuff},
          {"unstuff", 400, check_unstuff},
          {"run_lanes", 4, check_run_lanes}};
}

}  // namespace jfif::test
