#include "tune/chroma_detail.hpp"

#include "tune/math.hpp"
#include "tune/quantizer.hpp"

namespace jfif::tune {
namespace {

bool is_fine(std::size_t k) {
  return natural_index[k] % 8 >= 4 || natural_index[k] / 8 >= 4;
}

}  // namespace

ChromaDetail::ChromaDetail(const dsp::PlaneSource& picture, const Frame& full, const dsp::Kernels& kernels)
    : full_(full) {
  constexpr std::uint64_t sample_pixels = 128'000;
  RowPlanes planes(picture, full_, Model{}, kernels);
  Buffer<Block> blocks(3 * std::size_t{full_.mcus_across});
  for (const std::size_t row : sample_rows(full_, sample_pixels)) {
    planes.load(row);
    planes.transform(blocks.span());
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      if (i % 3 == 0) continue;
      ++blocks_;
      for (std::size_t k = 1; k < 64; ++k) {
        const auto magnitude = static_cast<std::size_t>(std::abs(blocks[i][k])) / dsp::coefficient_unit;
        ++counts_[(i % 3 - 1) * 64 + k][std::min(magnitude, bins - 1)];
      }
    }
  }
}

bool ChromaDetail::is_worth_keeping(const Model& model, float quality) const {
  constexpr float bits_for_a_coefficient = 7;
  double gain = 0;
  for (std::size_t c = 1; c <= 2; ++c) {
    const FrequencyWeights weights = frequency_weights(model, full_, c, tolerance_for(model, quality));
    for (std::size_t k = 1; k < 64; ++k) {
      for (std::size_t bin = 0; is_fine(k) && bin < bins; ++bin) {
        const float magnitude = static_cast<float>(bin) + 0.5F;
        gain += static_cast<double>(counts_[(c - 1) * 64 + k][bin]) *
                std::max(weights[k] * magnitude * magnitude - bits_for_a_coefficient, 0.0F);
      }
    }
  }
  return gain > static_cast<double>(blocks_) * exp2_of(model.full_chroma_price);
}

}  // namespace jfif::tune
