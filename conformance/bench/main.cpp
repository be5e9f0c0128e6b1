// Speed against libjpeg-turbo, in one process, on pixels in memory. Arguments pick the rows whose names
// contain them.
#include <cstdio>
#include <cstring>

#include "bench/cancelling.hpp"
#include "bench/race.hpp"
#include "bench/shapes.hpp"
#include "bench/stages.hpp"
#include "bench/streams.hpp"
#include "bench/threads.hpp"
#include "support/corpus.hpp"
#include "support/oracle.hpp"
#include "support/stb.hpp"

namespace jfif::bench {
namespace {

using codec::Engine;
using test::File;

struct Row {
  enum Job : std::uint8_t { both_ways, decode_only, rotate, recode, yuv, region, allocating, coefficients };

  std::string name;
  std::span<const Image> pictures;
  std::vector<Setting> settings{usual_settings.begin(), usual_settings.end()};
  Isa isa = active_isa();
  unsigned threads = 1;
  bool optimize = false;
  bool progressive = false;
  std::uint16_t restart_interval = 0;
  Scale scale = Scale::full;
  Job job = both_ways;
  bool keeps_context = false;  // As one Encoder or Decoder does.
  int rounds = 5;
};

oracle::Settings oracle_settings(const Row& row, Setting setting) {
  oracle::Settings settings = setting.libjpeg_turbos();
  settings.optimize = row.optimize;
  settings.progressive = row.progressive;
  settings.restart_interval = row.restart_interval;
  return settings;
}

EncodeOptions our_options(const Row& row, Setting setting) {
  EncodeOptions options = setting.ours();
  options.optimize = row.optimize;
  options.restart_interval = row.restart_interval;
  options.threads = row.threads;
  options.progressive = row.progressive;
  return options;
}

/// Like encode_into(), which cannot be given an engine.
void encode_with(codec::Context& context, const Image& picture, const EncodeOptions& options, File& buffer) {
  auto end = buffer.begin();
  codec::encode(
      picture.view(), options, [&end](Bytes bytes) { end = std::copy(bytes.begin(), bytes.end(), end); },
      context);
}

/// The third and fourth contenders do the same with RGB, so that the two ratios are from the same minute.
void race_yuv(const Image& photo, Setting setting, Race& encoding, Race& decoding) {
  // TurboJPEG would pad odd sides.
  const Image picture = test::cropped(photo.view(), {0, 0, photo.width / 2 * 2, photo.height / 2 * 2});
  const oracle::Settings settings = setting.libjpeg_turbos();
  const File file = oracle::encode(picture.view(), settings);
  Image pixels = picture;
  YuvImage image = decode_yuv(file).image;
  MutablePlanes planes{};
  std::ranges::transform(image.planes, planes.begin(), [](Image& plane) {
    return MutablePlane{plane.pixels.data(), plane.width, plane.height, plane.stride()};
  });
  decoding.run(pixels_of(picture), {[&] { decode_yuv_into(file, planes); },
                                    [&] {
                                      oracle::decode_yuv_into(file, planes, {picture.width, picture.height});
                                    },
                                    [&] { decode_into(file, pixels.view()); },
                                    [&] { oracle::decode_into(file, pixels.view()); }});

  // Planes that have not been quantized with these tables before.
  image = decode_yuv(encode(picture.view(), {.quality = 100, .subsampling = setting.subsampling})).image;
  const EncodeOptions options = setting.ours();
  File buffer(4 * picture.pixels.size() + 4096);
  encoding.run(pixels_of(picture), {[&] { encode_yuv_into(image.view(), buffer, options); },
                                    [&] { oracle::encode_yuv_into(image.view(), setting.quality, buffer); },
                                    [&] { encode_into(picture.view(), buffer, options); },
                                    [&] { oracle::encode_into(picture.view(), settings, buffer); }});
}

void race_region(const Image& picture, const File& file, Race& decoding) {
  const Rectangle area{picture.width / 4, picture.height / 4, picture.width / 2, picture.height / 2};
  Image decoded(area.width + 16, area.height, picture.format);
  MutableImageView exact = decoded.view();
  exact.width = area.width;
  decoding.run(pixels_of(picture), {[&] { decode_into(file, exact, {.crop = area}); },
                                    [&] { oracle::decode_region(file, area, decoded.view()); }});
}

/// For our contender `ours` and the one after it.
void print_line(const std::string& name, const Race* encoding, const Race& decoding, std::size_t ours = 0) {
  std::printf("| %-30s |", name.c_str());
  for (const Race* race : {encoding, &decoding}) {
    if (race == nullptr) {
      std::printf("        |        |           |");
      continue;
    }
    std::printf(" %6.2f | %6.2f | **%.2fx** |", race->nanoseconds(ours), race->nanoseconds(ours + 1),
                race->nanoseconds(ours + 1) / race->nanoseconds(ours));
  }
  std::printf("\n");
  std::fflush(stdout);
}

void print_row(const Row& row) {
  const Engine engine = Engine::of(row.isa);
  std::optional<codec::Context> kept;
  const auto with_context = [&](auto job) {
    return [&, job] {
      if (!kept) kept.emplace(engine);
      job(*kept);
      if (!row.keeps_context) kept.reset();
    };
  };
  Race encoding(row.rounds);
  Race decoding(row.rounds);
  for (const Image& picture : row.pictures) {
    File buffer(4 * picture.pixels.size() + 4096);
    const auto divisor = static_cast<unsigned>(row.scale);
    Image decoded(ceil_div(picture.width, divisor), ceil_div(picture.height, divisor), picture.format);
    for (const Setting setting : row.settings) {
      if (row.job == Row::yuv) {
        race_yuv(picture, setting, encoding, decoding);
        continue;
      }
      const oracle::Settings settings = oracle_settings(row, setting);
      const File file = oracle::encode(picture.view(), settings);
      if (row.job == Row::region) {
        race_region(picture, file, decoding);
        continue;
      }
      if (row.job == Row::allocating) {
        decoding.run(
            pixels_of(picture),
            {[&] { std::ignore = decode(file); }, [&] { oracle::decode_into(file, decoded.view()); },
             [&] { decode_into(file, decoded.view()); }, [&] { oracle::decode_into(file, decoded.view()); }});
        continue;
      }
      if (row.job == Row::coefficients) {
        decoding.run(pixels_of(picture), {[&] { std::ignore = read_coefficients(file); },
                                          [&] { oracle::read_coefficients(file, false); }});
        continue;
      }
      if (row.job == Row::rotate || row.job == Row::recode) {
        const TransformOptions turn = row.job == Row::rotate
                                          ? TransformOptions{.rotation = Rotation::by90, .trim = true}
                                          : TransformOptions{.progressive = true};
        decoding.run(pixels_of(picture),
                     {[&] { std::ignore = transform(file, turn); }, [&] { oracle::transform(file, turn); }});
        continue;
      }
      if (row.job == Row::both_ways) {
        encoding.run(pixels_of(picture), {with_context([&](codec::Context& context) {
                                            encode_with(context, picture, our_options(row, setting), buffer);
                                          }),
                                          [&] { oracle::encode_into(picture.view(), settings, buffer); }});
      }
      decoding.run(pixels_of(picture), {with_context([&](codec::Context& context) {
                                          codec::decode_into(file, decoded.view(),
                                                             {.scale = row.scale, .threads = row.threads},
                                                             context);
                                        }),
                                        [&] { oracle::decode_into(file, decoded.view(), row.scale); }});
    }
  }
  print_line(row.name, row.job == Row::both_ways || row.job == Row::yuv ? &encoding : nullptr, decoding);
  if (row.job == Row::yuv) print_line("RGB, in turn with YUV", &encoding, decoding, 2);
  if (row.job == Row::allocating) print_line("decode_into(), in turn with it", nullptr, decoding, 2);
}

void print_yardsticks(std::span<const Image> pictures) {
  Race race(1);
  Race copying(5);
  for (const Image& picture : pictures) {
    File copy(picture.pixels.size());
    copying.run(pixels_of(picture), {[&] { std::memcpy(copy.data(), picture.pixels.data(), copy.size()); }});
    for (const Setting setting : usual_settings) {
      const File file = oracle::encode(picture.view(), setting.libjpeg_turbos());
      race.run(pixels_of(picture), {[&] { stb::encoded_size(picture.view(), setting.quality); },
                                    [&] { stb::decode(file, picture.format); }});
    }
  }
  std::printf("stb_image: encode %.2f, decode %.2f. A memcpy of the pixels: %.2f.\n", race.nanoseconds(0),
              race.nanoseconds(1), copying.nanoseconds(0));
}

void print_stages(std::span<const Image> pictures) {
  struct Case {
    const Image* picture;
    EncodeOptions options;
    File file;
  };
  std::vector<Case> cases;
  std::size_t largest = 0;
  for (const Image& picture : pictures) {
    largest = std::max(largest, picture.pixels.size());
    for (const Setting setting : usual_settings) {
      cases.push_back({&picture, setting.ours(), oracle::encode(picture.view(), setting.libjpeg_turbos())});
    }
  }
  File buffer(largest);
  const auto repeat = [&](auto job) {
    return [&cases, job](Engine engine) {
      for (std::size_t i = 0; i < 1000; ++i) {
        codec::Context context(engine);
        job(cases[i * cases.size() / 1000], context);
      }
    };
  };
  print_stage_shares("Encoding", "the rest", repeat([&](const Case& each, codec::Context& context) {
                       encode_with(context, *each.picture, each.options, buffer);
                     }));
  print_stage_shares(
      "Decoding", "joining lanes and filling blocks", repeat([&](const Case& each, codec::Context& context) {
        const Image& shape = *each.picture;
        codec::decode_into(
            each.file, {buffer.data(), shape.width, shape.height, shape.stride(), shape.format}, {}, context);
      }));
}

struct Pictures {
  Pictures() {
    for (const auto& path : corpus::photos("photos")) all.push_back(corpus::read_png(path));
    small_count = all.size();
    for (const auto& path : corpus::files("large")) all.push_back(corpus::read_png(path));
    for (const Image& picture : all) {
      gray.push_back(test::converted(picture.view(), PixelFormat::gray));
      thumbnails.push_back(test::cropped(picture.view(), {picture.width / 2, picture.height / 2, 64, 64}));
      crops.push_back(test::cropped(picture.view(), {picture.width / 2, picture.height / 2, 100, 75}));
      shrunk.push_back(decode(encode(picture.view(), {.quality = 100, .subsampling = Subsampling::s444}),
                              {.size = Size{100, 75}})
                           .image);
    }
  }

  [[nodiscard]] std::span<const Image> small() const { return std::span(all).first(small_count); }
  [[nodiscard]] std::span<const Image> large() const {
    return std::span(all).subspan(small_count < all.size() ? small_count : 0);
  }

  std::vector<Image> all;
  std::size_t small_count = 0;
  std::vector<Image> gray;
  std::vector<Image> thumbnails;
  std::vector<Image> crops;
  std::vector<Image> shrunk;
  std::vector<Image> screenshots{test::make_picture(test::Pattern::screenshot, 1920, 1080)};
  std::vector<Image> noise{test::make_picture(test::Pattern::noise, 1024, 768)};
};

std::vector<Row> rows_for(const Pictures& pictures) {
  constexpr Subsampling s420 = Subsampling::s420;
  const std::span<const Image> all = pictures.all;
  std::vector<Row> rows;
  const auto add_for_each_size = [&](Row row) {
    const std::string name = row.name;
    for (const auto& [size, some] : {std::pair{", small", pictures.small()}, {", large", pictures.large()}}) {
      row.name = name + size;
      row.pictures = some;
      rows.push_back(row);
    }
  };
  add_for_each_size({"one thread", {}});
  if (active_isa() == Isa::avx512)
    add_for_each_size({.name = "one thread, avx2", .pictures = {}, .isa = Isa::avx2});
  add_for_each_size({.name = "progressive", .pictures = {}, .progressive = true, .rounds = 3});
  add_for_each_size({.name = "made progressive",
                     .pictures = {},
                     .settings = {{75, s420}, {85, s420}, {95, s420}},
                     .job = Row::recode,
                     .rounds = 3});
  add_for_each_size({.name = "scale 1/8", .pictures = {}, .scale = Scale::eighth, .job = Row::decode_only});
  add_for_each_size({.name = "coefficients", .pictures = {}, .job = Row::coefficients});
  add_for_each_size(
      {.name = "coefficients, in scans", .pictures = {}, .progressive = true, .job = Row::coefficients});
  rows.insert(rows.end(),
              {
                  {.name = "scale 1/4", .pictures = all, .scale = Scale::quarter, .job = Row::decode_only},
                  {.name = "scale 1/2", .pictures = all, .scale = Scale::half, .job = Row::decode_only},
                  {.name = "two threads, large", .pictures = pictures.large(), .threads = 2, .rounds = 40},
                  {.name = "YUV planes", .pictures = all, .job = Row::yuv},
                  {.name = "decode(), which allocates", .pictures = all, .job = Row::allocating},
                  {"gray", pictures.gray},
                  {"4:2:2", all, {{75, Subsampling::s422}, {90, Subsampling::s422}}},
                  {.name = "restart every 4 MCUs", .pictures = all, .restart_interval = 4},
                  {.name = "optimize", .pictures = all, .optimize = true},
                  {"quality 20", all, {{20, s420}}},
                  {"quality 100", all, {{100, s420}, {100, Subsampling::s444}}},
                  {"screenshots", pictures.screenshots},
                  {"noise", pictures.noise},
                  {.name = "100x75 crops", .pictures = pictures.crops, .rounds = 50},
                  {.name = "100x75 crops, kept codec",
                   .pictures = pictures.crops,
                   .keeps_context = true,
                   .rounds = 50},
                  {.name = "100x75 shrunk", .pictures = pictures.shrunk, .rounds = 50},
                  {.name = "100x75 shrunk, kept codec",
                   .pictures = pictures.shrunk,
                   .keeps_context = true,
                   .rounds = 50},
                  {.name = "64x64 crops", .pictures = pictures.thumbnails, .rounds = 50},
                  {.name = "64x64 crops, kept codec",
                   .pictures = pictures.thumbnails,
                   .keeps_context = true,
                   .rounds = 50},
                  {.name = "central quarter", .pictures = all, .job = Row::region},
                  {.name = "lossless rotation", .pictures = all, .job = Row::rotate, .rounds = 3},
              });
  return rows;
}

void run(const std::vector<std::string_view>& filters) {
  const auto is_wanted = [&](std::string_view name) {
    return filters.empty() || std::ranges::any_of(filters, [&](std::string_view filter) {
             return name.find(filter) != std::string_view::npos;
           });
  };
  const Pictures pictures;
  std::printf("%zu photos%s, %s. Times in ns a pixel, for jfif and for libjpeg-turbo.\n\n",
              pictures.all.size(), corpus::files("photos").empty() ? " from testdata/ (no corpus)" : "",
              std::string(instruction_set()).c_str());
  std::printf(
      "| %-30s | encode |  turbo | ratio     | decode |  turbo | ratio     "
      "|\n|---|--:|--:|--:|--:|--:|--:|\n",
      "");
  for (const Row& row : rows_for(pictures)) {
    if (is_wanted(row.name)) print_row(row);
  }
  std::printf("\n");
  if (is_wanted("shapes")) print_shapes(pictures.large());
  if (is_wanted("streams")) print_streams(pictures.all);
  if (is_wanted("control")) print_threads_against_control(pictures.large());
  if (is_wanted("cancelling")) print_cancellation_delays(pictures.large()[0]);
  if (is_wanted("yardsticks")) print_yardsticks(pictures.all);
  if (is_wanted("stages")) print_stages(pictures.all);
}

}  // namespace
}  // namespace jfif::bench

int main(int argc, char** argv) try {
  jfif::bench::run({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::fprintf(stderr, "jfif-bench: %s\n", error.what());
  return 1;
}
