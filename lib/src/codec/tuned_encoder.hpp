#pragma once

#include "codec/engine.hpp"
#include "tune/model.hpp"

namespace jfif::codec {

/// Encodes with `tune` or a target, both of which work on the whole picture's coefficients.
void encode_tuned(const ImageView& source, const EncodeOptions& options, const tune::Model& model,
                  const Sink& sink, Engine engine);

}  // namespace jfif::codec
