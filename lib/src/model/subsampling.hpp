#pragma once

#include <jfif/yuv.hpp>

#include "model/frame.hpp"

namespace jfif {

/// Luma's factors beside chroma of 1x1. `automatic` gives 4:2:0.
constexpr Sampling luma_sampling(Subsampling subsampling) {
  constexpr std::array<Sampling, 6> factors{{{1, 1}, {2, 1}, {1, 2}, {2, 2}, {4, 1}, {2, 2}}};
  return factors[static_cast<std::size_t>(subsampling)];
}

/// The name of a three-component frame's sampling, if it has one.
inline std::optional<Subsampling> subsampling_of(const Frame& frame) {
  const auto& components = frame.components;
  if (components.size() != 3 || components[1].sampling != components[2].sampling) return std::nullopt;
  const Sampling chroma = components[1].sampling;
  for (const Subsampling name :
       {Subsampling::s444, Subsampling::s422, Subsampling::s440, Subsampling::s420, Subsampling::s411}) {
    const auto [across, down] = luma_sampling(name);
    if (components[0].sampling == Sampling{across * chroma.horizontal, down * chroma.vertical}) return name;
  }
  return std::nullopt;
}

}  // namespace jfif
