#pragma once

#include <jfif/decode.hpp>

#include "model/frame.hpp"

namespace jfif::dsp {

/// The planes that decoding a rectangle of a frame goes through. All sizes are at the scale.
struct PlaneLayout {
  /// What the planes are for: to be upsampled into pixels, with or without interpolating, or to be handed out
  /// as they are sampled.
  enum class Use : std::uint8_t { pixels, coarse_pixels, planes };

  struct Plane {
    unsigned block_size = 8;  // Samples a side that a block yields.
    Size in_mcu{};
    Size size{};
    /// Whether upsampling interpolates, and so needs a sample's neighbours.
    bool smooth_across = false;
    bool smooth_down = false;
    /// The MCUs that have the samples which the area depends on.
    Rectangle mcus{};
  };

  /// The scale is 1 to 16 eighths.
  PlaneLayout(const Frame& frame, unsigned eighths, const Rectangle& wanted, Use use);
  PlaneLayout(const Frame& frame, Scale scale, const Rectangle& wanted, Use use)
      : PlaneLayout(frame, 8 / static_cast<unsigned>(scale), wanted, use) {}

  /// How many of the frame's MCU rows must be read.
  [[nodiscard]] std::uint32_t mcu_rows() const { return mcus.y + mcus.height; }

  Rectangle area;
  Size mcu;
  std::size_t plane_count;
  std::array<Plane, max_components> planes{};
  /// 1 if a row of pixels also needs samples from the rows above and below it. Up to half an MCU will do too.
  std::uint32_t context_rows = 0;
  /// Those of all planes together.
  Rectangle mcus;
};

}  // namespace jfif::dsp
