#include "formats/png/colour.hpp"

#include <cmath>

#include "colour/code_points.hpp"

namespace jfif::extras {
namespace {

/// Returns whether it could be used. Its bytes are the primaries, the curve, a matrix, and whether the range
/// is full.
bool take_code_points(Bytes chunk, RowSource& picture) {
  if (chunk.size() == 4) {
    picture.hdr_curve = hdr_curve_numbered(chunk[1]);
    if (chunk[2] == 0 && chunk[3] == 1) picture.encoding = encoding_numbered("PNG cICP", chunk[0], chunk[1]);
  }
  if (picture.encoding || !picture.hdr_curve.empty()) return true;
  picture.remarks.warn("colour-invalid",
                       "the cICP chunk names colours or a range that are not supported, and is ignored");
  return false;
}

}  // namespace

void take_png_colour(const PngColourChunks& chunks, RowSource& picture) {
  if (!chunks.code_points.empty() && take_code_points(chunks.code_points, picture)) return;
  constexpr double unit = 100'000;
  const std::uint32_t gamma = big_at(chunks.gamma, 0, 4);
  std::vector<std::uint8_t>& profile = picture.contents.metadata.icc_profile;
  if (!profile.empty() && gamma != 0 && !is_readable_profile(profile)) {
    picture.remarks.warn("profile-unusable", "the ICC profile cannot be read, so gAMA stands in for it");
    profile.clear();
  }
  if (!profile.empty() || !chunks.srgb.empty()) return;
  if (gamma == 0) {
    if (!chunks.chromaticities.empty()) {
      picture.remarks.note("cHRM without gAMA is ignored, as it is in Chromium");
    }
    return;
  }
  ColourEncoding encoding{.name = "PNG gAMA and cHRM", .curve = ColourEncoding::power(unit / gamma)};
  for (std::size_t i = 0; i < 8 && chunks.chromaticities.size() == 32; ++i) {
    encoding.chromaticities[i] = big_at(chunks.chromaticities, 4 * i, 4) / unit;
  }
  // gAMA has no better way to say sRGB than a power of 2.2.
  if (std::abs(encoding.curve[0] - 2.2) > 0.025 || !encoding.has_srgb_primaries()) {
    picture.encoding = encoding;
  }
}

}  // namespace jfif::extras
