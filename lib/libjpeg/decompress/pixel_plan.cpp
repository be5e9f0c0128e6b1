#include "decompress/pixel_plan.hpp"

#include <cstring>

#include "geometry.hpp"

namespace jfif::libjpeg {
namespace {

/// Unclipped, with T.871's factors in 16 bits of fraction.
std::array<int, 3> rgb_of_ycbcr(int y, int cb, int cr) {
  constexpr int half = 1 << 15;
  cb -= 128;
  cr -= 128;
  return {y + ((91881 * cr + half) >> 16), y + ((half - 22554 * cb - 46802 * cr) >> 16),
          y + ((116130 * cb + half) >> 16)};
}

}  // namespace

PixelPlan PixelPlan::of(const Decompress& info) {
  const Space from = info.jpeg_color_space;
  const Space to = info.out_color_space;
  const int count = info.num_components;
  require(from > Space::ycck || channels_in(from, count) == count, JERR_BAD_J_COLORSPACE);
  const ColourSpace as_stored = unconverted_space_of(count);
  if (to == Space::gray || to == Space::rgb565 || rgb_format_of(to)) {
    require(from == Space::gray || from == Space::rgb || from == Space::ycbcr, JERR_CONVERSION_NOTIMPL);
    if (to == Space::rgb565)
      return {as_stored, PixelFormat::rgb, Packing::rgb565, from, info.dither_mode != Dither::none};
    return {from == Space::ycbcr ? ColourSpace::ycbcr : as_stored,
            rgb_format_of(to).value_or(PixelFormat::gray)};
  }
  if (to == Space::cmyk && from == Space::ycck) return {ColourSpace::ycck, PixelFormat::cmyk};
  require(to == from, JERR_CONVERSION_NOTIMPL);
  return {as_stored, plain_format_of(count), count == 2 ? Packing::two_channels : Packing::none};
}

void PixelPlan::pack(std::span<const Byte> pixels, unsigned y, Byte* out) const {
  constexpr std::array<std::array<int, 4>, 4> bayer{
      {{10, 2, 8, 0}, {6, 14, 4, 12}, {9, 1, 11, 3}, {5, 13, 7, 15}}};
  for (std::size_t x = 0; x < pixels.size() / 3; ++x) {
    const std::span pixel = pixels.subspan(3 * x, 3);
    if (packing == Packing::two_channels) {
      std::memcpy(out + 2 * x, pixel.data(), 2);
      continue;
    }
    const auto [red, green, blue] = unconverted == Space::ycbcr
                                        ? rgb_of_ycbcr(pixel[0], pixel[1], pixel[2])
                                        : std::array<int, 3>{pixel[0], pixel[1], pixel[2]};
    const int noise = dithers ? bayer[y % 4][x % 4] : 0;
    const auto top = [](int value, int bits) { return std::clamp(value, 0, 255) >> (8 - bits); };
    const auto word = static_cast<std::uint16_t>(
        top(red + noise, 5) << 11 | top(green + (unconverted == Space::gray ? noise : noise / 2), 6) << 5 |
        top(blue + noise, 5));
    std::memcpy(out + 2 * x, &word, sizeof word);
  }
}

}  // namespace jfif::libjpeg
