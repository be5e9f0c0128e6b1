#pragma once

#include <array>
#include <optional>
#include <vector>

#include "util/bytes.hpp"

namespace jfif::extras {

/// Converts to sRGB from a space whose three lights simply add up, as a display's or a camera's do. That
/// takes a lookup for each, which is quicker than Little CMS.
class MatrixConverter {
 public:
  /// It takes the profile's word for each light alone, so check the result on mixtures. Nothing if the lights
  /// are far from any real ones.
  static std::optional<MatrixConverter> of(Bytes profile, std::uint16_t max_sample);

  /// The first three of each pixel's channels. The two may be the same memory.
  template <class Sample>
  void convert(std::span<const Sample> from, std::span<std::uint8_t> to, std::size_t channels) const;

 private:
  /// For each level of each channel, what it adds to linear red, green and blue, in three fields of one word.
  std::array<std::vector<std::uint64_t>, 3> lights_;
  /// From linear light.
  std::vector<std::uint8_t> levels_;
};

}  // namespace jfif::extras
