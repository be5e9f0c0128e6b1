#include "image/png_colour.hpp"

#include <cmath>

namespace jfif::cli {
namespace {

using Chromaticities = ColourEncoding::Chromaticities;
using Curve = ColourEncoding::Curve;

// ITU-T H.273 table 2
std::optional<Chromaticities> primaries_numbered(int number) {
  switch (number) {
    case 1: return ColourEncoding().chromaticities;
    case 4: return Chromaticities{0.310, 0.316, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08};
    case 5: return Chromaticities{0.3127, 0.3290, 0.64, 0.33, 0.29, 0.60, 0.15, 0.06};
    case 6:
    case 7: return Chromaticities{0.3127, 0.3290, 0.630, 0.340, 0.310, 0.595, 0.155, 0.070};
    case 8: return Chromaticities{0.310, 0.316, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049};
    case 9: return Chromaticities{0.3127, 0.3290, 0.708, 0.292, 0.170, 0.797, 0.131, 0.046};
    case 10: return Chromaticities{1.0 / 3, 1.0 / 3, 1, 0, 0, 1, 0, 0};
    case 11: return Chromaticities{0.314, 0.351, 0.680, 0.320, 0.265, 0.690, 0.150, 0.060};
    case 12: return Chromaticities{0.3127, 0.3290, 0.680, 0.320, 0.265, 0.690, 0.150, 0.060};
    case 22: return Chromaticities{0.3127, 0.3290, 0.630, 0.340, 0.295, 0.605, 0.155, 0.077};
    default: return std::nullopt;
  }
}

// ITU-T H.273 table 3. Video's curves are shown as BT.1886 has it, and not by undoing the camera's.
std::optional<Curve> curve_numbered(int number) {
  switch (number) {
    case 1:
    case 6:
    case 11:
    case 14:
    case 15: return ColourEncoding::power(2.4);
    case 4: return ColourEncoding::power(2.2);
    case 5: return ColourEncoding::power(2.8);
    case 7: return Curve{1 / 0.45, 1 / 1.1115, 0.1115 / 1.1115, 0.25, 0.0912};
    case 8: return ColourEncoding::power(1);
    case 13: return ColourEncoding::srgb_curve;
    case 17: return Curve{2.6, 1.034080527699, 0, 0, 0};  // 52.37 / 48 at white.
    default: return std::nullopt;
  }
}

/// Returns whether it could be used. Its bytes are the primaries, the curve, a matrix, and whether the range
/// is full.
bool take_code_points(Bytes chunk, RowSource& picture) {
  constexpr int pq = 16;
  constexpr int hlg = 18;
  const bool is_whole = chunk.size() == 4;
  if (is_whole && (chunk[1] == pq || chunk[1] == hlg)) {
    picture.hdr_curve = chunk[1] == pq ? "PQ" : "HLG";
    return true;
  }
  const auto primaries = is_whole ? primaries_numbered(chunk[0]) : std::nullopt;
  const auto curve = is_whole ? curve_numbered(chunk[1]) : std::nullopt;
  if (!primaries || !curve || chunk[2] != 0 || chunk[3] != 1) {
    picture.remarks.warn("colour-invalid",
                         "the cICP chunk names colours or a range that are not supported, and is ignored");
    return false;
  }
  picture.encoding = {"PNG cICP " + std::to_string(chunk[0]) + "/" + std::to_string(chunk[1]), *primaries,
                      *curve};
  return true;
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

}  // namespace jfif::cli
