#pragma once

#include "codec/engine.hpp"

namespace jfif::codec {

/// Encodes with `tune` or a target, both of which work on the whole picture's coefficients.
void encode_tuned(const ImageView& source, const EncodeOptions& options, const Sink& sink, Engine engine);

}  // namespace jfif::codec
