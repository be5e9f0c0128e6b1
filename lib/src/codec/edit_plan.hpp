#pragma once

#include <jfif/transform.hpp>

#include "model/frame.hpp"
#include "model/turn.hpp"

namespace jfif::codec {

/// The geometry of a lossless edit.
struct EditPlan {
  /// Throws if the edit would cut through blocks.
  EditPlan(const Frame& source, int orientation, const TransformOptions& options);

  Turn turn;
  /// Whether the Exif orientation has been applied.
  bool is_upright = false;
  /// The source after turning and trimming.
  Frame turned;
  /// The result, and where in `turned` its first MCU lies.
  Frame result;
  std::uint32_t first_mcu_x = 0;
  std::uint32_t first_mcu_y = 0;
};

}  // namespace jfif::codec
