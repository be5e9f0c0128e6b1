// The scan readers alone, on small pictures: lanes and vector kernels against the serial, scalar path.
#include "decode/file_reader.hpp"
#include "fuzz/choices.hpp"
#include "fuzz/require.hpp"

namespace jfif::fuzz {
namespace {

struct Reading {
  Reading(Bytes file, Isa isa)
      : context(codec::Engine::of(isa)),
        reader(file, Report::for_decoding(false), {.max_pixels = 128 * 128, .max_scans = 12}, context) {
    context.lane_sizes = short_lanes;
    reader.keep_all();
    reader.read_to_end();
    if (reader.samples().empty()) blocks = reader.blocks().held();
  }

  codec::Context context;
  codec::FileReader reader;
  std::span<const Block> blocks;
};

void run(Bytes file) {
  std::optional<Reading> plain;
  try {
    plain.emplace(file, Isa::scalar);
  } catch (const Error&) {
    return;
  }
  Reading fast(file, vector_isa(file.size()));
  require(fast.blocks.empty() ||
              std::memcmp(fast.blocks.data(), plain->blocks.data(), fast.blocks.size_bytes()) == 0,
          "both paths give the same coefficients");
  require(std::ranges::equal(fast.reader.samples(), plain->reader.samples()),
          "both paths give the same samples");
  require_alike(fast.reader.warnings(), plain->reader.warnings());
}

}  // namespace
}  // namespace jfif::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  jfif::fuzz::run({data, size});
  return 0;
}
