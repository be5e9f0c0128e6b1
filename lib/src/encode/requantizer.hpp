#pragma once

#include "context/context.hpp"
#include "encode/original.hpp"
#include "tune/spectrum.hpp"

namespace jfif::codec {

/// Quantizes one picture at any quality, with or without tuning, from a DCT that is done once.
class Requantizer {
 public:
  Requantizer(const Original& original, const EncodeOptions& options, Subsampling subsampling,
              const tune::Model& model, Context& context);

  /// Only once, unless the options have a target: the result then replaces the coefficients.
  void quantize(float quality);

  /// Makes the last quantization a little coarser with the same tables: of each block's values of 1 and -1,
  /// this share becomes zero, from the highest frequency down.
  void drop_ones(double share);

  /// These use the last quantization.
  void write(const Sink& sink);
  [[nodiscard]] double psnr();
  [[nodiscard]] double ssimulacra2();

 private:
  void quantize_plainly(float quality, const FrameBlocks& coefficients);

  const Original& original_;
  const EncodeOptions& options_;
  const tune::Model& model_;
  Context& context_;
  Frame frame_;
  std::optional<tune::Spectrum> spectrum_;  // With tuning,
  std::optional<FrameBlocks> plain_;        // or without.
  std::optional<FrameBlocks> separate_;
  FrameBlocks* quantized_ = nullptr;
  std::vector<ZigzagSteps> steps_;
};

}  // namespace jfif::codec
