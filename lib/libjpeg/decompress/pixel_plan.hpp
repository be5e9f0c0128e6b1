// From the client's colour spaces to the library's, and the few forms of pixel that the library lacks.
#pragma once

#include <jfif/decode.hpp>

#include "abi.hpp"

namespace jfif::libjpeg {

/// What to take so many components for, to have them as they are.
constexpr ColourSpace unconverted_space_of(int components) {
  return components == 1 ? ColourSpace::gray : components == 4 ? ColourSpace::cmyk : ColourSpace::rgb;
}

struct PixelPlan {
  /// What is left to do with the library's pixels.
  enum class Packing : std::uint8_t { none, two_channels, rgb565 };

  /// Throws if the file's colour space cannot become the output's.
  static PixelPlan of(const Decompress& info);

  /// `y` is for the pattern of dithering.
  void pack(std::span<const Byte> pixels, unsigned y, Byte* out) const;

  /// For a row of the library's 16-bit channels.
  template <class Sample>
  void interleave(std::span<const std::uint16_t* const> channels, std::size_t first, std::size_t width,
                  Sample opaque, Sample* out) const {
    const bool has_alpha = channels.size() == 3 && bytes_per_pixel(format) == 4;
    const bool is_alpha_first = format == PixelFormat::argb || format == PixelFormat::abgr;
    const bool is_reversed =
        format == PixelFormat::bgr || format == PixelFormat::bgra || format == PixelFormat::abgr;
    const std::size_t size = channels.size() + (has_alpha ? 1 : 0);
    if (has_alpha) std::fill_n(out, size * width, opaque);
    for (std::size_t c = 0; c < channels.size(); ++c) {
      Sample* const to = out + (is_alpha_first ? 1 : 0) + (is_reversed ? 2 - c : c);
      for (std::size_t x = 0; x < width; ++x) to[size * x] = static_cast<Sample>(channels[c][first + x]);
    }
  }

  ColourSpace stored = ColourSpace::ycbcr;
  PixelFormat format = PixelFormat::rgb;
  Packing packing = Packing::none;
  /// For RGB565, which is dithered before it is clipped: the file's space, and whether to dither.
  Space unconverted = Space::rgb;
  bool dithers = false;
};

}  // namespace jfif::libjpeg
