// Lanes against the serial reader, in the coefficients that they give.
#include <atomic>
#include <set>

#include "decode/file_reader.hpp"
#include "support/catch.hpp"
#include "support/scans.hpp"

namespace jfif::test {
namespace {

struct Reading {
  std::vector<std::int16_t> coefficients;
  std::vector<std::string> warnings;
  bool has_damage = false;
};

Reading read_with(const File& file, const entropy::Kernels& kernels, unsigned workers = 1) {
  codec::Context context({&dsp::plain_kernels, &kernels});
  context.lane_sizes.least_for_tables = 0;
  context.workspace.begin({workers}, UINT32_MAX);
  codec::FileReader reader(file, Report::for_decoding(false), {}, context);
  const std::span<Block> blocks = reader.read_all().blocks();
  Reading reading{std::vector<std::int16_t>(64 * blocks.size()), {}};
  std::memcpy(reading.coefficients.data(), blocks.data(), blocks.size_bytes());
  std::ranges::fill(blocks, Block{-1, -1});  // Or the next reading may find them in its fresh memory.
  for (const Warning& warning : reader.warnings()) {
    reading.warnings.push_back(std::to_string(warning.offset) + " " + warning.message);
    reading.has_damage |= warning.is_damage();
  }
  return reading;
}

/// Reads with lanes, and lets `meddle` at each group when it has run.
Reading read_meddling(const File& file, Isa isa, std::function<void(entropy::LaneGroup&)> meddle,
                      unsigned workers = 1) {
  static const entropy::Kernels* real;
  static std::function<void(entropy::LaneGroup&)> after;
  real = &entropy::kernels_for(isa);
  after = std::move(meddle);
  entropy::Kernels kernels = *real;
  kernels.run_lanes = [](const entropy::ScanTables& tables, const std::uint8_t* data,
                         entropy::LaneGroup& group) {
    real->run_lanes(tables, data, group);
    after(group);
  };
  return read_with(file, kernels, workers);
}

/// The plain kernels have no lanes, so they are the serial reader.
Reading require_same_as_serial(const File& file, unsigned workers = 1) {
  Reading serial = read_with(file, entropy::plain_kernels);
  for (const Isa isa : supported_isas()) {
    if (isa == Isa::scalar) continue;
    CAPTURE(name_of(isa), workers);
    std::atomic<bool> had_lanes = false;
    const Reading reading = read_meddling(
        file, isa, [&](entropy::LaneGroup&) { had_lanes = true; }, workers);
    REQUIRE((had_lanes || serial.has_damage));  // Damage can end a scan before it is worth them.
    REQUIRE(std::memcmp(reading.coefficients.data(), serial.coefficients.data(),
                        2 * serial.coefficients.size()) == 0);
    REQUIRE(reading.warnings == serial.warnings);
  }
  return serial;
}

TEST_CASE("lanes read any tables as the serial reader does", "[threads]") {
  std::uint32_t seed = 0;
  for (const Codes codes : all_codes) {
    for (const File& sampling :
         {File{0x11}, File{0x22, 0x11, 0x11}, File{0x11, 0x11, 0x11, 0x11}, File{0x42, 0x11, 0x11}}) {
      for (const int pairs : {1, 2, 4}) {
        CAPTURE(codes, sampling, pairs, seed);
        const std::uint32_t across = sampling.size() == 1 ? 80 : 20;
        const File file =
            make_file({codes, {across, 20}, sampling, static_cast<std::uint8_t>(pairs), 0, false, ++seed});
        CHECK_FALSE(require_same_as_serial(file, seed % 4 == 0 ? 3 : 1).has_damage);
      }
    }
  }
}

// At the end of a sound scan, the serial reader takes the last MCU. Here a lane does, while workers fetch.
TEST_CASE("threads get all of a scan that ends within a lane", "[threads]") {
  if (supported_isas().size() == 1) return skip("this CPU has no lanes");
  for (const std::uint32_t seed : {1U, 2U, 3U}) {
    const File file = scene_file(256 + 48 * seed, 256, {.quality = 95});
    for (const File& ending : {File(16) + File{0xFF, 0xD9}, File(3000, 0x55), File{0xFF, 0xD9}}) {
      CAPTURE(seed, ending.size());
      require_same_as_serial(spliced(file, file.size() - 2, 2, ending), 1 + seed);
    }
    require_same_as_serial(spliced(file, file.size() * 3 / 4, 2, {0xFF, 0xD9}), 1 + seed);
  }
}

TEST_CASE("lanes read flat stretches as the serial reader does") {
  if (supported_isas().size() == 1) return skip("this CPU has no lanes");
  for (const Codes codes : all_codes) {
    for (const File& sampling : {File{0x11}, File{0x22, 0x11, 0x11}}) {
      CAPTURE(codes, sampling);
      require_same_as_serial(
          make_file({.codes = codes, .mcus = {60, 60}, .sampling = sampling, .has_flat_stretches = true}));
    }
  }
}

TEST_CASE("lanes read restart markers at every spacing as the serial reader does") {
  for (std::uint16_t interval = 1; interval <= 120; ++interval) {
    CAPTURE(interval);
    const File sampling = interval % 3 == 0 ? File{0x11, 0x11, 0x11} : File{0x21, 0x11, 0x11};
    const RandomScan scan{all_codes[interval % 4], {12, 20}, sampling, 2, interval, false, interval};
    CHECK_FALSE(require_same_as_serial(make_file(scan)).has_damage);
  }
}

TEST_CASE("lanes read damage at each one's edges as the serial reader does") {
  const std::vector<Isa> isas = supported_isas();
  if (isas.size() == 1) return skip("this CPU has no lanes");
  std::mt19937 random(1);
  for (const int interval : {0, 7}) {
    const File file = scene_file(128, 128,
                                 {.quality = 97,
                                  .subsampling = Subsampling::s444,
                                  .restart_interval = static_cast<std::uint16_t>(interval)});
    std::set<std::size_t> edges;
    for (const Isa isa : std::span(isas).subspan(1)) {
      read_meddling(file, isa, [&](entropy::LaneGroup& group) {
        for (const entropy::Lane& lane : group.lanes)
          edges.insert({lane.first_byte, lane.first_byte + lane.goal / 8U});
      });
    }
    REQUIRE(edges.size() > entropy::scalar_lanes);
    for (const std::size_t edge : edges) {
      std::size_t at = find_segment(file, "scan").offset;
      for (std::size_t i = 0; i < edge; ++i) at += file[at] == 0xFF && file[at + 1] == 0 ? 2U : 1U;
      at = std::min(at - random() % 2, file.size() - 8);
      for (const File& damage :
           {File{static_cast<std::uint8_t>(file[at] ^ 0x24)}, File{0xFF, 0, 0xFF, 0}, File{0xFF, 0xD3}}) {
        CAPTURE(interval, at, damage);
        require_same_as_serial(spliced(file, at, damage.size(), damage));
      }
    }
  }
}

TEST_CASE("a coefficient that is too large is reported at its own byte, with lanes and without") {
  // Gray blocks of a byte each: DC code 0 for no difference, and a 7-bit end of block. DC code 10 is for 13
  // bits.
  File lengths(16);
  lengths[0] = lengths[1] = 1;
  File end_lengths(16);
  end_lengths[6] = 1;
  const File tables = segment(0xC4, File{0x00} + lengths + File{0, 13} + File{0x10} + end_lengths + File{0});
  const File plain = without(scene_file(640, 480, {.gray = true}), "DHT");
  File header = spliced(plain, find_segment(plain, "SOS").offset, 0, tables);
  header.resize(find_segment(header, "scan").offset);
  for (const std::size_t block : {0U, 1U, 2345U, 4000U}) {
    const File file = header + File(block) + File{0b10'100000} + File(4800 - block + 1) + File{0xFF, 0xD9};
    CHECK(require_same_as_serial(file).warnings.at(0) ==
          std::to_string(header.size() + block) + " a coefficient is too large for the samples' precision");
  }
}

TEST_CASE("the checker finds with lanes what it finds without") {
  // Gray blocks: DC code 0 for no difference; AC codes 0 for the end, 10 for a symbol that only progressive
  // scans have, and 110 for sixteen zeros.
  File dc_lengths(16);
  dc_lengths[0] = dc_lengths[1] = 1;
  File ac_lengths = dc_lengths;
  ac_lengths[2] = 1;
  const File tables =
      segment(0xC4, File{0x00} + dc_lengths + File{0, 11} + File{0x10} + ac_lengths + File{0, 0x50, 0xF0});
  const File seed = without(scene_file(256, 256, {.gray = true}), "DHT");
  const File plain = patched(patched(seed, "SOF0", 1, 1024 / 256), "SOF0", 3, 2048 / 256);
  File header = spliced(plain, find_segment(plain, "SOS").offset, 0, tables);
  header.resize(find_segment(header, "scan").offset);
  const auto findings_of = [](const File& file, Isa isa) {
    codec::Context context(codec::Engine::of(isa));
    std::vector<std::pair<std::string_view, std::uint64_t>> found;
    for (const Finding& each : codec::check(file, {}, {}, context))
      found.emplace_back(each.rule, each.offset);
    return found;
  };
  for (const auto& [rule, block] :
       {std::pair("undefined-symbol", "0 10"), std::pair("long-zero-run", "0 110 110 110 110"),
        std::pair("dc-range", "10 11111111110 0")}) {
    for (const std::size_t place : {5000U, 20'001U}) {
      const File file =
          header + from_bits(std::string(2 * place, '0') + block + std::string(2 * (32'767 - place), '0')) +
          File{0xFF, 0xD9};
      const auto serial = findings_of(file, Isa::scalar);
      CHECK(serial.at(0).first == rule);
      for (const Isa isa : supported_isas()) CHECK(findings_of(file, isa) == serial);
    }
  }
}

// Lanes that never matched would pass all the tests above.
TEST_CASE("lanes read nearly all of a photo") {
  if (supported_isas().size() == 1) return skip("this CPU has no lanes");
  for (const EncodeOptions& options :
       std::vector<EncodeOptions>{{}, {.optimize = true}, {.restart_interval = 3}}) {
    const File file = scene_file(640, 480, options);
    const std::vector<std::int16_t> serial = read_with(file, entropy::plain_kernels).coefficients;
    for (const Isa isa : supported_isas()) {
      if (isa == Isa::scalar) continue;
      CAPTURE(name_of(isa), options.optimize, options.restart_interval);
      constexpr std::int16_t mark = 12345;
      const Reading reading = read_meddling(file, isa, [](entropy::LaneGroup& group) {
        for (const entropy::Lane& lane : group.lanes) {
          for (entropy::Token& token : lane.list.tokens.first(lane.list.token_count)) token.value = mark;
        }
      });
      std::size_t nonzero = 0;
      std::size_t marked = 0;
      for (std::size_t i = 0; i < serial.size(); ++i) {
        if (i % 64 == 0 || serial[i] == 0) continue;
        ++nonzero;
        marked += reading.coefficients[i] == mark ? 1U : 0U;
      }
      CHECK(marked > nonzero * 9 / 10);
    }
  }
}

}  // namespace
}  // namespace jfif::test
