#include "bench/shapes.hpp"

#include <cstdio>

#include "bench/race.hpp"
#include "support/pictures.hpp"

namespace jfif::bench {

void print_shapes(std::span<const Image> photos) {
  constexpr std::array<Size, 20> sizes{{{1, 1},     {8, 8},     {16, 16},  {17, 17},   {32, 32},
                                        {48, 48},   {65, 65},   {129, 97}, {160, 120}, {240, 180},
                                        {320, 240}, {500, 375}, {1, 2000}, {8, 2000},  {17, 1000},
                                        {49, 500},  {500, 49},  {2000, 1}, {2000, 8},  {8000, 17}}};
  std::printf(
      "| Size | encode | decode | decode, optimized tables | decode, progressive |\n|---|--:|--:|--:|--:|\n");
  for (const Size size : sizes) {
    std::vector<Race> races(4, Race(30));
    for (const Image& photo : photos) {
      const Image middle =
          test::cropped(photo.view(), {photo.width / 3, photo.height / 3, photo.width / 2, photo.height / 2});
      const Image picture = test::tiled(middle.view(), size);
      Image decoded = picture;
      test::File buffer(16 * picture.pixels.size() + 4096);
      for (const Setting setting : usual_settings) {
        oracle::Settings settings = setting.libjpeg_turbos();
        races[0].run(1, {[&] { encode_into(picture.view(), buffer, setting.ours()); },
                         [&] { oracle::encode_into(picture.view(), settings, buffer); }});
        for (std::size_t kind = 1; kind < races.size(); ++kind) {
          settings.optimize = kind == 2;
          settings.progressive = kind == 3;
          const test::File file = oracle::encode(picture.view(), settings);
          races[kind].run(1, {[&] { decode_into(file, decoded.view()); },
                              [&] { oracle::decode_into(file, decoded.view()); }});
        }
      }
    }
    std::printf("| %ux%u |", size.width, size.height);
    for (const Race& race : races) std::printf(" %.2fx |", race.nanoseconds(1) / race.nanoseconds(0));
    std::printf("\n");
  }
  std::printf("\n");
}

}  // namespace jfif::bench
