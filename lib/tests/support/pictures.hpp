// Generated pictures, and ways to compare pictures. Everything random is seeded.
#pragma once

#include <jfif/jfif.hpp>
#include <random>

namespace jfif::test {

using File = std::vector<std::uint8_t>;

inline constexpr std::array colour_formats{PixelFormat::rgb,  PixelFormat::bgr,  PixelFormat::rgba,
                                           PixelFormat::bgra, PixelFormat::argb, PixelFormat::abgr};
inline constexpr std::array all_subsamplings{Subsampling::s444, Subsampling::s422, Subsampling::s440,
                                             Subsampling::s420, Subsampling::s411};

enum class Pattern : std::uint8_t {
  flat,        ///< One colour.
  noise,       ///< Every sample random.
  saturated,   ///< Every sample 0 or 255, in runs and checks: the largest coefficients there are.
  scene,       ///< Gradients, edges and some grain, like a photo.
  screenshot,  ///< Flat panels with lines of small glyphs.
};

Image make_picture(Pattern pattern, std::uint32_t width, std::uint32_t height,
                   PixelFormat format = PixelFormat::rgb, std::uint32_t seed = 1);

/// The same picture in another format. Gray takes the green channel.
Image converted(const ImageView& picture, PixelFormat format);

Image cropped(const ImageView& picture, const Rectangle& area);

/// The picture repeated, or cut, to this size.
Image tiled(const ImageView& picture, Size size);

/// Inks that vary like a scene's colours.
Image make_cmyk(std::uint32_t width, std::uint32_t height);

/// Lanczos with three lobes, straight from the formula: across, clipped to 8 bits, and then down.
Image lanczos_resized(const Image& picture, Size size);

/// The largest difference between two samples. It throws for pictures of different shapes.
int largest_error(const Image& a, const Image& b);
int largest_error(const Image16& a, const Image16& b);

std::uint32_t digest_of(const File& bytes);

/// In dB. It is infinite for equal pictures, and throws for pictures of different shapes.
double psnr(const ImageView& a, const ImageView& b);

inline bool same_pixels(const Image& a, const Image& b) {
  return a.width == b.width && a.height == b.height && a.format == b.format && a.pixels == b.pixels;
}

/// Uniform in `low` to `high`, and unlike the standard distributions the same in every library.
inline int between(std::mt19937& random, int low, int high) {
  return low + static_cast<int>(random() % static_cast<unsigned>(high - low + 1));
}

}  // namespace jfif::test
