#pragma once

#include <array>
#include <optional>
#include <vector>

#include "common/bytes.hpp"

namespace jfif::cli {

/// Converts to sRGB from a space whose three lights simply add up, as a display's or a camera's do. That
/// takes a lookup for each, which is quicker than Little CMS.
class AdditiveColours {
 public:
  /// It takes the profile's word for each light alone, so check the result on mixtures. Nothing if the lights
  /// are far from any real ones.
  static std::optional<AdditiveColours> of(Bytes profile);

  /// The first three of each pixel's channels.
  void convert(std::span<std::uint8_t> pixels, std::size_t channels) const;

 private:
  /// For each level of each channel, what it adds to linear red, green and blue, in three fields of one word.
  std::array<std::array<std::uint64_t, 256>, 3> lights_{};
  /// From linear light.
  std::vector<std::uint8_t> levels_;
};

}  // namespace jfif::cli
