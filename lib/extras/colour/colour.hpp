// Colour profiles, through Little CMS.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "util/bytes.hpp"

namespace jfif::extras {

/// Whether a profile is for these colours: "RGB ", "GRAY" or "CMYK" (ICC.1 7.2.6).
inline bool is_profile_for(Bytes profile, std::string_view colours) {
  return has_at(profile, 16, colours);
}

/// Colours as a file describes them without a profile. The defaults are sRGB's.
struct ColourEncoding {
  /// x and y of white, red, green and blue.
  using Chromaticities = std::array<double, 8>;
  /// Light is (a * sample + b) ^ g from d on, and c * sample below that, for {g, a, b, c, d} (ICC.1 10.18).
  using Curve = std::array<double, 5>;

  static constexpr Curve power(double exponent) { return {exponent, 1, 0, 0, 0}; }
  static constexpr Curve srgb_curve{2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};

  [[nodiscard]] bool has_srgb_primaries() const;

  std::string name{};
  Chromaticities chromaticities{0.3127, 0.3290, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06};
  Curve curve = srgb_curve;
};

/// An RGB or a gray profile for it: empty if it means sRGB, which needs none. Nothing if it makes no sense.
std::optional<std::vector<std::uint8_t>> profile_for(const ColourEncoding& encoding, bool is_gray);

/// Likewise, a gray profile that shows grays as this RGB one does, or the other way round.
std::optional<std::vector<std::uint8_t>> with_same_tones(Bytes profile);

bool is_readable_profile(Bytes profile);

/// The number in ITU-T H.273 of the curve that a profile says it stands for, if it says so.
std::optional<int> curve_number_in(Bytes profile);

/// The most levels of sRGB between two neighbouring grays of 8 bits. 0 if the profile cannot be used.
int widest_step_in(Bytes profile);

/// From inverted CMYK to sRGB.
class CmykConverter {
 public:
  /// Null if the profile cannot be used.
  static std::unique_ptr<CmykConverter> open(Bytes profile);

  void convert(Bytes cmyk, std::span<std::uint8_t> rgb) const;

 private:
  std::shared_ptr<void> transform_;
};

}  // namespace jfif::extras
