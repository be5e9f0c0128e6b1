#pragma once

#include <jfif/transform.hpp>

#include "model/frame.hpp"
#include "model/turn.hpp"

namespace jfif::codec {

/// The geometry of a lossless edit.
struct EditPlan {
  /// Throws if the edit would cut through blocks.
  EditPlan(const Frame& source, int orientation, const TransformOptions& options);
  /// For exactly this area of the turned picture. Throws also if the blocks at its far edges hold more.
  EditPlan(const Frame& source, Turn how, const Rectangle& wanted);

  /// Whether blocks at the right or the bottom of the result still hold pixels that a crop has cut away.
  [[nodiscard]] bool hides_pixels() const;

  [[nodiscard]] bool keeps_blocks_of(const Frame& source) const {
    return turn == Turn{} && result.pixels() == source.pixels() &&
           result.components.size() == source.components.size();
  }

  Turn turn;
  /// Whether the Exif orientation has been applied.
  bool is_upright = false;
  /// The source after turning and trimming.
  Frame turned;
  /// The result, and where in `turned` its first MCU lies.
  Frame result;
  std::uint32_t first_mcu_x = 0;
  std::uint32_t first_mcu_y = 0;
  /// Where the result lies in the turned picture before trimming.
  Rectangle area;

 private:
  void lay_out(const Frame& source, bool gray, bool may_trim);
  void crop_to(const Rectangle& crop);
};

}  // namespace jfif::codec
