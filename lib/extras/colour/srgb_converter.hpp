#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "colour/matrix_converter.hpp"

namespace jfif::extras {

/// Converts gray or RGB pixels through a profile to sRGB of 8 bits. Any alpha is passed over.
class SrgbConverter {
 public:
  /// Nothing if the profile cannot be used. A gray one applies to each colour of RGB pixels, and an RGB one
  /// to gray pixels as if they were RGB.
  static std::optional<SrgbConverter> open(Bytes profile, unsigned channels, std::uint16_t max_sample);

  /// False if the profile is sRGB's, to within rounding.
  [[nodiscard]] bool changes_pixels() const { return !levels_.empty() || additive_ || transform_; }
  /// Samples of 8 bits may be converted in place.
  template <class Sample>
  void convert(std::span<const Sample> from, std::span<std::uint8_t> to) const;

 private:
  unsigned channels_ = 3;
  std::uint16_t max_sample_ = 255;
  // At most one of these.
  std::vector<std::uint8_t> levels_;
  std::optional<MatrixConverter> additive_;
  std::shared_ptr<void> transform_;
};

}  // namespace jfif::extras
