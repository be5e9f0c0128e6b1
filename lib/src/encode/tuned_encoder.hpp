#pragma once

#include "context/context.hpp"
#include "encode/original.hpp"
#include "tune/model.hpp"

namespace jfif::codec {

/// Encodes with `tune` or a target, both of which work on the whole picture's coefficients.
void encode_tuned(const Original& original, const EncodeOptions& options, const tune::Model& model,
                  const Sink& sink, Context& context);

}  // namespace jfif::codec
