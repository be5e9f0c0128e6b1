#pragma once

#include "base/task_runner.hpp"
#include "model/block_source.hpp"
#include "tune/features.hpp"
#include "tune/overshoot.hpp"

namespace jfif::tune {

/// All that tuning needs to know of a picture, whatever the quality: its unquantized coefficients (see
/// dsp::coefficient_unit), what hides errors in each block, and where it is clipped.
struct Spectrum {
  Spectrum(const dsp::PlaneSource& picture, const Frame& layout, const Model& model,
           const dsp::Kernels& kernels, TaskRunner& pool);

  Frame frame;
  Isa isa;
  FrameBlocks coefficients;
  /// If the model has a network.
  std::optional<FeatureMap> features;
  /// For each MCU row, its luma blocks that have white or black pixels, in order.
  std::vector<std::vector<ClippedBlock>> clipped;
};

}  // namespace jfif::tune
