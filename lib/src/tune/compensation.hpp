// An error in chroma also changes the brightness of the decoded RGB. So does the rounding of chroma's part in
// each primary, and where chroma is smooth that is the same over whole blocks. Chroma is quantized first, so
// luma can aim a little off and take both back.
#pragma once

#include "model/block.hpp"
#include "simd/isa.hpp"
#include "tune/model.hpp"

namespace jfif::tune {

/// For one MCU row. In a gray frame it does nothing.
class Compensation {
 public:
  /// It keeps what it needs of the row, which may then be quantized in place.
  Compensation(std::span<const Block> original, const Frame& frame, const Model& model, Isa isa);

  /// Decodes the row's chroma, once that is chosen.
  void measure(std::span<const Block> quantized, std::span<const ZigzagSteps> steps);

  /// Subtracts an MCU's error from its luma blocks.
  void apply(std::size_t mcu, std::span<Block> luma) const;

 private:
  const Frame& frame_;
  Primaries shares_;
  Isa isa_;
  /// For each MCU, what decoded chroma adds to the brightness less what it should, as a chroma block's
  /// coefficients.
  std::vector<Block> errors_;
};

}  // namespace jfif::tune
