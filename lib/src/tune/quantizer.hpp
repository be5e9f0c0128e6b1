#pragma once

#include "tune/spectrum.hpp"

namespace jfif::tune {

/// Whether DC's steps grow with the rest, or stop where a flat area could be a few levels off.
enum class FlatColours : bool { follow_quality, stay_true };

/// Makes quantization tables for a picture and chooses its values, and returns a table for each component.
/// `quantized` may be the spectrum's own coefficients, if they are not needed again.
///
/// Values, steps and Huffman codes each depend on the others, so it goes round a few times on a sample of
/// the rows before it does them all.
std::vector<ZigzagSteps> quantize(const Spectrum& spectrum, const Model& model, float quality,
                                  FrameBlocks& quantized, TaskRunner& pool,
                                  FlatColours colours = FlatColours::follow_quality);

}  // namespace jfif::tune
