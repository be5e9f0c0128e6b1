#pragma once

#include <array>
#include <memory>
#include <optional>

#include "image/additive_colours.hpp"

namespace jfif::cli {

/// Converts gray or RGB pixels, with or without alpha, through a profile to sRGB. Alpha stays as it is.
class SrgbConverter {
 public:
  /// Nothing if the profile cannot be used. A gray one applies to each colour of RGB pixels, and an RGB one
  /// to gray pixels as if they were RGB.
  static std::optional<SrgbConverter> open(Bytes profile, unsigned channels);

  /// False if the profile is sRGB's, to within rounding.
  [[nodiscard]] bool changes_pixels() const { return levels_ || additive_ || transform_; }
  void convert(std::span<std::uint8_t> pixels) const;

 private:
  unsigned channels_ = 3;
  // At most one of these.
  std::optional<std::array<std::uint8_t, 256>> levels_;
  std::optional<AdditiveColours> additive_;
  std::shared_ptr<void> transform_;
};

}  // namespace jfif::cli
