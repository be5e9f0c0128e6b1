#include "bench/streams.hpp"

#include <cstdio>

#include "bench/race.hpp"
#include "bench/settings.hpp"

namespace jfif::bench {
namespace {

constexpr std::size_t piece = 4 << 10;

void feed_in_pieces(Bytes file, bool asks_for_rows) {
  StreamDecoder stream;
  for (std::size_t at = 0; !stream.done(); at += piece) {
    stream.feed(slice(file, at, piece));
    if (asks_for_rows) std::ignore = stream.rows();
  }
}

void read_each_row(Reader reader, const MutableImageView& picture) {
  for (std::uint32_t y = 0; y < picture.height; ++y) {
    reader.read_rows({picture.row(y).data(), picture.width, 1, picture.stride, picture.format});
  }
}

Source source_of(Bytes file, std::size_t most) {
  return [file, most](std::span<std::uint8_t> buffer) mutable {
    const Bytes some = slice(file, 0, std::min(most, buffer.size()));
    std::ranges::copy(some, buffer.begin());
    file = file.subspan(some.size());
    return some.size();
  };
}

void print_photos(std::span<const Image> photos, const char* name, bool optimize, bool progressive) {
  Race race(5);
  for (const Image& photo : photos) {
    Image decoded = photo;
    for (const Setting setting : usual_settings) {
      oracle::Settings settings = setting.libjpeg_turbos();
      settings.optimize = optimize;
      settings.progressive = progressive;
      const test::File file = oracle::encode(photo.view(), settings);
      race.run(1, {[&] { std::ignore = decode(file); }, [&] { feed_in_pieces(file, false); },
                   [&] { feed_in_pieces(file, true); },
                   [&] { read_each_row(Reader(source_of(file, SIZE_MAX)), decoded.view()); },
                   [&] { read_each_row(Reader(source_of(file, piece)), decoded.view()); }});
    }
  }
  std::printf("| %s |", name);
  for (std::size_t i = 1; i < 5; ++i)
    std::printf(" %.0f%% |", 100 * race.nanoseconds(0) / race.nanoseconds(i));
  std::printf("\n");
}

void print_tiles(std::span<const Image> photos, std::uint32_t side) {
  Race race(40);
  for (const Image& photo : photos) {
    Image tile = test::cropped(photo.view(), {photo.width / 2, photo.height / 2, side, side});
    const Image original = tile;
    for (const Setting setting : usual_settings) {
      const test::File file = oracle::encode(original.view(), setting.libjpeg_turbos());
      race.run(1, {[&] { oracle::decode_each_row(file, tile.view()); },
                   [&] { read_each_row(Reader(file), tile.view()); },
                   [&] { read_each_row(Reader(source_of(file, piece)), tile.view()); },
                   [&] { feed_in_pieces(file, true); }});
    }
  }
  std::printf("| %ux%u |", side, side);
  for (std::size_t i = 1; i < 4; ++i) std::printf(" %.2fx |", race.nanoseconds(0) / race.nanoseconds(i));
  std::printf("\n");
}

}  // namespace

void print_streams(std::span<const Image> photos) {
  std::printf(
      "| Of decode()'s speed | 4 KB feeds | and rows() after each | Reader, a row a call | and 4 KB reads |\n"
      "|---|--:|--:|--:|--:|\n");
  print_photos(photos, "annex K tables", false, false);
  print_photos(photos, "optimized tables", true, false);
  print_photos(photos, "progressive", false, true);
  std::printf(
      "\n| Tiles, a row a call | Reader | and 4 KB reads | 4 KB feeds, and rows() after each "
      "|\n|---|--:|--:|--:|\n");
  for (const std::uint32_t side : {64U, 128U}) print_tiles(photos, side);
  std::printf("\n");
}

}  // namespace jfif::bench
