#include "decode/file_reader.hpp"
#include "encode/file_writer.hpp"
#include "entropy/write/band_costs.hpp"
#include "entropy/write/progressive_writer.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/random_values.hpp"

namespace jfif::test {
namespace {

/// Of a gray progressive file that has these blocks.
File file_with(const Frame& frame, FrameBlocks& blocks, std::size_t restart_interval) {
  File file;
  codec::Context context;
  const Metadata metadata;
  std::array<ZigzagSteps, 1> steps{};
  steps[0].fill(1);
  codec::FileWriter writer(frame, steps, ColourSpace::gray, {metadata},
                           {{marker::sof2}, true, restart_interval}, context, codec::appending_to(file));
  writer.frame().write(frame, blocks);
  writer.finish();
  return file;
}

void require_reads_back(const Frame& frame, FrameBlocks& blocks, std::size_t restart_interval) {
  const File file = file_with(frame, blocks, restart_interval);
  codec::Context context;
  codec::FileReader reader(file, Report::for_decoding(true), {}, context);
  REQUIRE(std::ranges::equal(reader.read_all().blocks(), blocks.blocks()));
  REQUIRE(check(file).empty());
}

TEST_CASE("progressive scans give back any coefficients") {
  const Frame frame(160, 96, std::array{Sampling{}});
  FrameBlocks blocks(frame);
  std::mt19937 random(1);
  for (const int largest : {1, 3, 9, 40, 1023}) {
    for (const std::size_t places : {1U, 4U, 25U, 64U}) {
      CAPTURE(largest, places);
      for (Block& block : blocks.blocks()) block = random_block(random, -largest, largest, places);
      require_reads_back(frame, blocks, places == 25 ? 7 : 0);
    }
  }
}

TEST_CASE("a run of ended bands can be longer than one symbol says") {
  const Frame frame(8 * 256, 8 * 160, std::array{Sampling{}});
  FrameBlocks blocks(frame, FrameBlocks::Start::zeros);
  blocks.blocks().back()[63] = 5;
  require_reads_back(frame, blocks, 0);
}

TEST_CASE("the estimate of a scan's cost is what the scan takes") {
  const File file = scene_file(256, 256, {.quality = 97, .gray = true});
  codec::Context context;
  codec::FileReader reader(file, Report::for_decoding(true), {}, context);
  const entropy::WholeFrame whole{reader.frame(), reader.read_all().blocks(), *context.engine.entropy,
                                  context.workspace.pool};
  entropy::ComponentRows rows(whole, 0);
  const auto cut_at = [](unsigned place) {
    return static_cast<std::size_t>(std::ranges::find(entropy::band_cuts, place) -
                                    entropy::band_cuts.begin());
  };
  std::size_t refinements = 0;
  for (const entropy::CodedScan& scan : entropy::code_progressively(whole, 0)) {
    if (!scan.band()) continue;
    CAPTURE(scan.band()->start, scan.band()->end, scan.band()->shift);
    refinements += scan.band()->refines ? 1U : 0U;
    const entropy::BandCosts costs = entropy::estimate_costs(rows, scan.band()->shift);
    const std::uint64_t bits =
        (scan.band()->refines ? costs.refining
                              : costs.first)[cut_at(scan.band()->start)][cut_at(scan.band()->end + 1)];
    const std::size_t stuffed = static_cast<std::size_t>(std::ranges::count(scan.data, 0xFF));
    CHECK((bits + 7) / 8 == 31 + scan.tables[0].symbols.size() + scan.data.size() - stuffed);
  }
  CHECK(refinements != 0);
}

TEST_CASE("optimizing notices when its result is not the same picture") {
  entropy::Kernels faulty = entropy::plain_kernels;
  faulty.slice_bits = [](const Block* blocks, std::span<const std::uint32_t> offsets, unsigned shift,
                         entropy::BitPlane* planes) {
    entropy::plain_kernels.slice_bits(blocks, offsets, shift, planes);
    planes[0].set &= planes[0].higher;  // It overlooks ones in a row's first block.
  };
  codec::Context context({codec::Engine::active().dsp, &faulty});
  CHECK(contains(
      message_of([&] { return codec::optimize(scene_file(320, 240), {.progressive = true}, context); }),
      "does not read back"));
}

}  // namespace
}  // namespace jfif::test
