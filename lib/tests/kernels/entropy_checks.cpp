#include "kernels/probe.hpp"
#include "support/files.hpp"
#include "syntax/annex_k.hpp"

namespace jfif::test {
namespace {

using entropy::kernel_slack;

struct Piece {
  explicit Piece(Probe& probe)
      : layout(probe.random() % 2 == 0 ? File{0} : File{0, 0, 1, 2, 3}),
        blocks(layout.size() * probe.count(1, 32)) {
    // Some pieces are as tame as photos, which is when vectors pack them.
    const bool is_tame = probe.random() % 2 == 0;
    const int widest = between(probe.random, 1, is_tame ? 6 : 10);
    for (Block& block : blocks) {
      const int range = (1 << between(probe.random, 1, widest)) - 1;
      const int one_in = 1 << between(probe.random, 0, is_tame ? 2 : 6);
      const std::size_t end = probe.random() % 2 == 0 ? 64 : probe.count(1, 40);
      for (std::size_t k = 0; k < end; ++k) {
        if (between(probe.random, 1, one_in) == 1) {
          block[k] = static_cast<std::int16_t>(between(probe.random, -range, range));
        }
      }
    }
  }

  entropy::Symbols list(const entropy::Kernels& kernels) {
    predictors = {-1024, 1023, 0, 5};
    const entropy::Symbols room{kinds, extra_bits};
    return room.first(kernels.list_symbols(blocks, layout, predictors, room));
  }

  File layout;
  std::vector<Block> blocks;
  std::vector<std::uint16_t> kinds = std::vector<std::uint16_t>(64 * blocks.size() + kernel_slack);
  std::vector<std::uint16_t> extra_bits = kinds;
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
  entropy::Symbols symbols;
  probe.call([&] { symbols = piece.list(*probe.engine.entropy); });
  probe.output("kinds", symbols.kinds);
  probe.output("extra bits", symbols.extra_bits);
  probe.output("predictors", piece.predictors);
}

void check_pack_symbols(Probe& probe) {
  Piece piece(probe);
  const entropy::Symbols symbols = piece.list(entropy::plain_kernels);
  entropy::Histogram histogram;
  histogram.add(symbols.kinds);
  const entropy::CodeBook codes(
      probe.random() % 2 == 0 ? histogram.optimal_tables(Frame(8, 8, std::array<Sampling, 3>{}))
                              : std::vector<entropy::TablePair>{
                                    {syntax::annex_k_codes(false, false), syntax::annex_k_codes(true, false)},
                                    {syntax::annex_k_codes(false, true), syntax::annex_k_codes(true, true)}});
  File packed(10 * symbols.size() + kernel_slack);
  entropy::BitWriter writer;
  probe.call([&] {
    writer = {packed.data(), 5, 3};
    probe.engine.entropy->pack_symbols(symbols, codes, writer);
  });
  probe.output("bytes", Bytes(packed.data(), writer.next + (writer.pending_count != 0 ? 1 : 0)));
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

void check_refine(Probe& probe) {
  const auto some_bits = [&] { return std::uint64_t{probe.random()} << 32 | probe.random(); };
  const Block before = random_block(probe.random, -32768, 32767, probe.count(1, 64));
  Block block{};
  const entropy::Refinement refinement{&block, some_bits(), some_bits()};
  const auto shift = static_cast<unsigned>(probe.count(0, 13));
  probe.call([&] {
    block = before;
    probe.engine.entropy->refine({&refinement, 1}, shift);
  });
  probe.output("coefficients", block);
}

void check_slice_bits(Probe& probe) {
  const std::array blocks{random_block(probe.random, -1023, 1023, probe.count(1, 64)),
                          random_block(probe.random, -9, 9, probe.count(1, 64))};
  const auto shift = static_cast<unsigned>(probe.count(0, 9));
  std::array<entropy::BitPlane, 2> planes{};
  probe.call([&] {
    probe.engine.entropy->slice_bits(blocks.data(), std::array<std::uint32_t, 2>{1, 0}, shift, planes.data());
  });
  probe.output("masks", std::array{planes[0].set, planes[0].higher, planes[1].set, planes[1].higher});
}

/// Its reference is the serial reader, so this decodes a whole file.
void check_run_lanes(Probe& probe) {
  const File file =
      scene_file(400, 240, {.quality = between(probe.random, 80, 100), .optimize = probe.random() % 2 == 0});
  codec::Context context({codec::Engine::active().dsp, probe.engine.entropy});
  Image image(400, 240, PixelFormat::rgb);
  probe.call([&] { codec::decode_into(file, image.view(), {}, context); });
  probe.output("pixels", image.pixels);
}

}  // namespace

std::vector<Check> entropy_checks() {
  return {{"list_symbols", 100, check_list_symbols},
          {"pack_symbols", 400, check_pack_symbols},
          {"stuff", 400, check_stuff},
          {"unstuff", 400, check_unstuff},
          {"run_lanes", 4, check_run_lanes},
          {"refine", 100, check_refine},
          {"slice_bits", 100, check_slice_bits}};
}

}  // namespace jfif::test
