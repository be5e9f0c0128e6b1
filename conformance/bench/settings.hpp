// The settings that a row of the benchmark averages over.
#pragma once

#include "model/subsampling.hpp"
#include "support/oracle.hpp"

namespace jfif::bench {

struct Setting {
  [[nodiscard]] EncodeOptions ours() const { return {.quality = quality, .subsampling = subsampling}; }
  [[nodiscard]] oracle::Settings libjpeg_turbos() const {
    return {.quality = quality, .sampling = {luma_sampling(subsampling)}};
  }

  int quality;
  Subsampling subsampling;
};

inline constexpr std::array<Setting, 3> usual_settings{
    {{75, Subsampling::s420}, {90, Subsampling::s420}, {95, Subsampling::s444}}};

inline double pixels_of(const Image& picture) {
  return static_cast<double>(picture.width) * picture.height;
}

}  // namespace jfif::bench
