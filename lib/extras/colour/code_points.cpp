#include "colour/code_points.hpp"

namespace jfif::extras {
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

}  // namespace

std::optional<ColourEncoding> encoding_numbered(const std::string& source, int primaries, int curve) {
  const auto chromaticities = primaries_numbered(primaries);
  const auto tones = curve_numbered(curve);
  if (!chromaticities || !tones) return std::nullopt;
  return ColourEncoding{source + " " + std::to_string(primaries) + "/" + std::to_string(curve),
                        *chromaticities, *tones};
}

std::string_view hdr_curve_numbered(int curve) {
  return curve == 16 ? "PQ" : curve == 18 ? "HLG" : "";
}

}  // namespace jfif::extras
