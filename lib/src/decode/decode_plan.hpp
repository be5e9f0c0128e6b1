#pragma once

#include <jfif/decode.hpp>

#include "dsp/filter.hpp"
#include "model/turn.hpp"

namespace jfif::codec {

/// What DecodeOptions come to, for one picture. The work is done on the picture as it is stored, and turned
/// last.
struct DecodePlan {
  /// Throws unless the options suit the picture.
  DecodePlan(Size picture, std::span<const std::uint8_t> exif, const DecodeOptions& options);

  [[nodiscard]] Size output() const { return turn.applied_to({across.count, down.count}); }

  /// The caller's, or a smaller one if a new size leaves room for it.
  Scale scale;
  /// The pixels to decode, at that scale.
  Rectangle area;
  /// The exact part of the area that is wanted, and the size that it gets.
  dsp::Stretch across;
  dsp::Stretch down;
  bool resamples = false;
  Turn turn;
  /// As Header::area.
  Rectangle shown;
};

}  // namespace jfif::codec
