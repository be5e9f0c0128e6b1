// Neither the instruction set nor the threads may change a byte.
#include "context/context.hpp"
#include "encode/file_writer.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace jfif::test {
namespace {

using codec::Engine;

// Enough pixels for three workers, and no whole number of MCUs.
constexpr std::uint32_t wide = 1003;
constexpr std::uint32_t tall = 757;

File encode_on(Isa isa, const Image& picture, EncodeOptions options, unsigned threads) {
  File file;
  options.threads = threads;
  codec::Context context(Engine::of(isa));
  codec::encode(picture.view(), options, codec::appending_to(file), context);
  return file;
}

Decoded decode_on(const File& file, const DecodeOptions& options, Engine engine) {
  codec::Context context(engine);
  return codec::decode(file, options, context);
}

std::vector<std::string> told(const std::vector<Warning>& warnings) {
  std::vector<std::string> lines;
  lines.reserve(warnings.size());
  for (const Warning& warning : warnings) {
    lines.push_back(std::to_string(warning.offset) + " " + warning.message);
  }
  return lines;
}

/// The plain kernels have no lanes, so they are the serial reader.
void require_lanes_match_serial(const File& file, std::optional<Rectangle> crop = {}) {
  const Decoded serial = decode_on(file, {.crop = crop}, {Engine::active().dsp, &entropy::plain_kernels});
  for (const Isa isa : supported_isas()) {
    for (const unsigned threads : {1U, 3U}) {
      if (threads != 1 && isa != supported_isas().back()) continue;
      CAPTURE(name_of(isa), threads);
      const Decoded decoded = decode_on(file, {.threads = threads, .crop = crop},
                                        {Engine::active().dsp, Engine::of(isa).entropy});
      REQUIRE(same_pixels(decoded.image, serial.image));
      REQUIRE(told(decoded.warnings) == told(serial.warnings));
    }
  }
}

TEST_CASE("the encoder's bytes are the same on every instruction set", "[round-trip]") {
  for (const Pattern pattern : {Pattern::scene, Pattern::saturated, Pattern::screenshot}) {
    const Image picture = make_picture(pattern, 277, 45);
    for (const EncodeOptions& options : std::vector<EncodeOptions>{
             {},
             {.quality = 100, .subsampling = Subsampling::s444, .optimize = true},
             {.quality = 5, .subsampling = Subsampling::s411, .restart_interval = 3},
             {.subsampling = Subsampling::automatic, .tune = Tune::visual},
             {.size = Size{100, 60}},
             {.quality = 97, .progressive = true},
             {.subsampling = Subsampling::s440, .tune = Tune::psnr, .target_size = 4000}}) {
      const File expected = encode_on(Isa::scalar, picture, options, 1);
      const Image pixels = decode_on(expected, {}, Engine::of(Isa::scalar)).image;
      for (const Isa isa : supported_isas()) {
        CAPTURE(name_of(isa), pattern, options.quality, options.tune);
        REQUIRE((encode_on(isa, picture, options, 1) == expected));
        REQUIRE(same_pixels(decode_on(expected, {}, Engine::of(isa)).image, pixels));
        const TransformOptions turn{.rotation = Rotation::by90, .trim = true};
        codec::Context context(Engine::of(isa));
        REQUIRE((codec::transform(expected, turn, context).file == transform(expected, turn).file));
      }
    }
  }
}

// The figures are those of an x86-64 build. They change whenever the encoder is meant to.
TEST_CASE("the encoder's bytes are the same on every CPU", "[round-trip]") {
  Image picture = make_picture(Pattern::screenshot, 200, 120);
  const Image noise = make_picture(Pattern::noise, 200, 60);
  for (std::size_t i = 0; i < noise.pixels.size(); ++i) {
    picture.pixels[i] = static_cast<std::uint8_t>(i / 3 % 200 + noise.pixels[i] / 8U);
  }
  const auto digest = [&](Tune tune) { return digest_of(encode(picture.view(), {.tune = tune})); };
  CHECK(digest(Tune::none) == 2385245579U);
  CHECK(digest(Tune::psnr) == 3691031449U);
  CHECK(digest(Tune::visual) == 797025422U);
  CHECK(digest_of(encode(picture.view(), {.size = Size{77, 131}})) == 2423004989U);
  CHECK(digest_of(encode(picture.view(), {.progressive = true})) == 3671602009U);
}

TEST_CASE("the encoder's bytes are the same on any number of threads", "[threads]") {
  const Image picture = make_picture(Pattern::scene, wide, tall);
  for (const EncodeOptions& options : std::vector<EncodeOptions>{
           {},
           {.quality = 98, .subsampling = Subsampling::s444, .restart_interval = 7},
           {.gray = true, .optimize = true},
           {.quality = 60, .subsampling = Subsampling::automatic, .tune = Tune::visual},
           {.target_size = 60'000},
           {.restart_interval = 100, .progressive = true},
           {.size = Size{900, 700}}}) {
    const File expected = encode_on(active_isa(), picture, options, 1);
    for (const unsigned threads : {0U, 3U}) {
      REQUIRE((encode_on(active_isa(), picture, options, threads) == expected));
    }
  }
}

TEST_CASE("lanes and threads match the serial reader on what is hard for them", "[threads][round-trip]") {
  const auto file_of = [](Pattern pattern, const EncodeOptions& options) {
    return encode(make_picture(pattern, wide, tall).view(), options);
  };
  SECTION("flat pictures, where lanes may never synchronize") {
    require_lanes_match_serial(file_of(Pattern::flat, {}));
    require_lanes_match_serial(file_of(Pattern::flat, {.subsampling = Subsampling::s444, .optimize = true}));
  }
  SECTION("long codes and long runs of stuffed bytes") {
    const File file = file_of(Pattern::saturated, {.quality = 100});
    REQUIRE(std::get<ScanStatistics>(find_segment(file, "scan").fields).stuffed_bytes > file.size() / 20);
    require_lanes_match_serial(file);
  }
  SECTION("restart intervals, short and long") {
    for (const int interval : {1, 63, 1000}) {
      require_lanes_match_serial(
          file_of(Pattern::scene, {.restart_interval = static_cast<std::uint16_t>(interval)}));
    }
  }
}

TEST_CASE("lanes and threads match the serial reader on damage", "[threads]") {
  std::mt19937 random(1);
  for (const int interval : {0, 5}) {
    const File file = scene_file(wide, 500, {.restart_interval = static_cast<std::uint16_t>(interval)});
    const Found scan = find_segment(file, "scan");
    for (const std::size_t depth : {16384U, 32768U, 65536U}) {
      REQUIRE(depth + 500 < scan.size);
      for (const File& damage :
           {File{0x12, 0x34}, File{0xFF, 0, 0xFF, 0, 0xFF, 0}, File{0xFF, 0xD3}, File{}}) {
        const std::size_t at = scan.offset + depth + static_cast<std::size_t>(between(random, 0, 200));
        CAPTURE(interval, at, damage.size());
        const File damaged = spliced(file, at, damage.empty() ? 300 : damage.size(), damage);
        require_lanes_match_serial(damaged);
        // A region that ends near the damage.
        require_lanes_match_serial(
            damaged,
            Rectangle{9, 9, 99, static_cast<std::uint32_t>(500 * at / file.size() + random() % 32) - 25});
      }
    }
  }
}

}  // namespace
}  // namespace jfif::test
