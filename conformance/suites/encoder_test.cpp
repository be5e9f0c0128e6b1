#include "suites/judge.hpp"
#include "support/corpus.hpp"

namespace jfif::test {
namespace {

TEST_CASE("every small size, in every sampling, opens and is not cropped") {
  const Image whole = make_picture(Pattern::scene, 36, 36);
  std::vector<std::pair<std::uint32_t, std::uint32_t>> sizes{{36, 36}};
  for (std::uint32_t i = 0; i < 33 * 33; ++i) sizes.emplace_back(i % 33 + 1, i / 33 + 1);
  for (const auto& size : sizes) {
    CAPTURE(size.first, size.second);
    const Image picture = cropped(whole.view(), {0, 0, size.first, size.second});
    const Image gray = converted(picture.view(), PixelFormat::gray);
    REQUIRE(psnr(judged(encode(gray.view(), {.quality = 95})).view(), gray.view()) > 40);
    const EncodeOptions progressive{.subsampling = all_subsamplings[(size.first + size.second) % 5],
                                    .progressive = true};
    REQUIRE(same_pixels(judged(encode(picture.view(), progressive)),
                        decode(encode(picture.view(), {.subsampling = progressive.subsampling})).image));
    for (const Subsampling subsampling : all_subsamplings) {
      REQUIRE(psnr(judged(encode(picture.view(), {.quality = 95, .subsampling = subsampling})).view(),
                   picture.view()) > 32);
    }
  }
}

TEST_CASE("every quality has libjpeg's tables, and is no larger and no worse") {
  const Image photo = corpus::read_png(JFIF_SOURCE_DIR "/testdata/coffee.png");
  for (int quality = 1; quality <= 100; ++quality) {
    CAPTURE(quality);
    const Pair pair(photo, {.quality = quality,
                            .subsampling = all_subsamplings[static_cast<std::size_t>(quality) % 5],
                            .optimize = quality % 3 == 0});
    pair.check_is_no_worse();
    const auto tables = [](const File& file, std::size_t nth) {
      return std::get<std::vector<QuantizationTable>>(find_segment(file, "DQT", nth).fields);
    };
    CHECK(tables(pair.ours, 0).at(0).steps == tables(pair.theirs, 0).at(0).steps);
    CHECK(tables(pair.ours, 0).at(1).steps == tables(pair.theirs, 1).at(0).steps);
  }
}

TEST_CASE("the annex K Huffman tables are libjpeg's") {
  const File file = oracle::encode(make_picture(Pattern::flat, 8, 8).view(), {});
  for (std::size_t nth = 0; nth < 4; ++nth) {
    CHECK(is_standard(std::get<std::vector<HuffmanTable>>(find_segment(file, "DHT", nth).fields).at(0)));
  }
}

TEST_CASE("hard pictures open in every mode") {
  for (const Pattern pattern : {Pattern::flat, Pattern::noise, Pattern::saturated, Pattern::screenshot}) {
    const Image picture = make_picture(pattern, 275, 70);
    for (const Subsampling subsampling : all_subsamplings) {
      for (const int quality : {1, 50, 100}) {
        CAPTURE(pattern, subsampling, quality);
        const Pair pair(picture, {.quality = quality, .subsampling = subsampling});
        CHECK(pair.our_psnr >= std::min(pair.their_psnr, 45.0) - 0.3);
        const Image plain = oracle::decode(pair.ours);
        CHECK(same_pixels(
            judged(encode(
                picture.view(),
                {.quality = quality, .subsampling = subsampling, .optimize = true, .restart_interval = 5})),
            plain));
        const auto restarts = static_cast<std::uint16_t>(quality == 50 ? 3 : 0);
        CHECK(same_pixels(judged(encode(picture.view(), {.quality = quality,
                                                         .subsampling = subsampling,
                                                         .restart_interval = restarts,
                                                         .progressive = true})),
                          plain));
        for (const Tune tune : {Tune::psnr, Tune::visual}) {
          // How good they are is for tuning_test.cpp.
          const EncodeOptions tuned{.quality = quality, .subsampling = subsampling, .tune = tune};
          EncodeOptions restarted = tuned;
          restarted.restart_interval = 2;
          CHECK(same_pixels(judged(encode(picture.view(), restarted)),
                            decode(encode(picture.view(), tuned)).image));
        }
      }
    }
  }
}

TEST_CASE("tuning works at every small size") {
  for (std::uint32_t width = 1; width <= 33; ++width) {
    for (const PixelFormat format : {PixelFormat::gray, PixelFormat::rgb}) {
      const Image picture = make_picture(Pattern::scene, width, width * 7 % 33 + 1, format);
      const EncodeOptions options{.quality = 95,
                                  .subsampling = static_cast<Subsampling>(width % 6),
                                  .tune = width % 4 < 2 ? Tune::psnr : Tune::visual,
                                  .progressive = width % 3 == 0};
      CHECK(psnr(judged(encode(picture.view(), options)).view(), converted(picture.view(), format).view()) >
            30);
    }
  }
}

TEST_CASE("tuned files grow with the quality, and are about as good as plain ones") {
  const Image photo = corpus::read_png(JFIF_SOURCE_DIR "/testdata/astronaut.png");
  for (const Tune tune : {Tune::psnr, Tune::visual}) {
    std::size_t previous = 0;
    for (int quality = 1; quality <= 100; quality += 11) {
      CAPTURE(tune, quality);
      const File file =
          encode(photo.view(), {.quality = quality, .subsampling = Subsampling::automatic, .tune = tune});
      CHECK(file.size() > std::exchange(previous, file.size()));
      const double gain =
          psnr(judged(file).view(), photo.view()) - Pair(photo, {.quality = quality}).our_psnr;
      if (quality > 10 && quality < 95) CHECK(std::abs(gain) < 2.5);
    }
  }
}

TEST_CASE("progressive photos are smaller than jpegtran's") {
  std::size_t ours = 0;
  std::size_t theirs = 0;
  for (int quality = 75; const auto& path : corpus::photos("photos")) {
    const File file = oracle::encode(corpus::read_png(path).view(), {.quality = quality});
    quality = quality == 95 ? 75 : quality + 10;
    const File result = optimize(file, {.progressive = true}).file;
    CHECK(same_pixels(judged(result), oracle::decode(file)));
    ours += result.size();
    theirs += oracle::transform(file, {.progressive = true}).size();
  }
  CHECK(ours < theirs);
}

TEST_CASE("the suite notices a broken encoder") {
  const Image picture = make_picture(Pattern::noise, 64, 64);
  const File file = encode(picture.view(), {.quality = 95, .subsampling = Subsampling::s444});
  REQUIRE(psnr(judged(file).view(), picture.view()) > 30);

  const File stuffed{0xFF, 0};
  const auto scan = file.begin() + static_cast<std::ptrdiff_t>(find_segment(file, "scan").offset);
  const auto ff = std::search(scan, file.end(), stuffed.begin(), stuffed.end());
  REQUIRE(ff != file.end());
  CHECK_THROWS(judged(spliced(file, static_cast<std::size_t>(ff - file.begin()) + 1, 1)));

  const auto swapped = [&](const char* name, std::size_t a, std::size_t b) {
    const Bytes payload = find_segment(file, name).payload;
    return patched(patched(file, name, a, payload[b]), name, b, payload[a]);
  };
  CHECK_THROWS(judged(swapped("DHT", 46, 49)));
  CHECK(psnr(judged(swapped("DQT", 1, 64)).view(), picture.view()) < 30);
}

}  // namespace
}  // namespace jfif::test
