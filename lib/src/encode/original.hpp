#pragma once

#include "dsp/plane_source.hpp"
#include "encode/encode_settings.hpp"

namespace jfif::codec {

/// A whole picture that is being encoded.
struct Original {
  Shape shape;
  const dsp::PlaneSource& planes;
  /// Unless it came as YUV. Only pixels leave the subsampling open.
  std::optional<ImageView> pixels{};
};

}  // namespace jfif::codec
