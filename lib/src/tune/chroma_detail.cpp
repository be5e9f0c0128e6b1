#include "tune/chroma_detail.hpp"

#include "tune/math.hpp"
#include "tune/row_planes.hpp"
#include "tune/sample.hpp"

namespace jfif::tune {
namespace {

/// The frequencies that half as many samples cannot hold.
constexpr auto fine_places = [] {
  std::array<std::uint8_t, 48> places{};
  for (std::size_t i = 0, count = 0; i < 64; ++i) {
    if (i % 8 >= 4 || i / 8 >= 4) places[count++] = zigzag_index[i];
  }
  return places;
}();

}  // namespace

ChromaDetail::ChromaDetail(const dsp::PlaneSource& picture, const Frame& full, const dsp::Kernels& kernels,
                           const TaskRunner& pool) {
  // At least every eighth row, so that a few lines of coloured text are not missed.
  const std::uint64_t sample_pixels = std::max<std::uint64_t>(64'000, full.pixels() / 8);
  const Model unused{};
  RowPlanes planes(picture, full, unused, kernels);
  Buffer<Block> blocks(3 * std::size_t{full.mcus_across});
  for (const std::size_t row : sample_rows(full, sample_pixels)) {
    pool.throw_if_cancelled();
    planes.load(row);
    planes.transform(blocks.span());
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      if (i % 3 == 0) continue;
      ++blocks_;
      for (const std::size_t k : fine_places) {
        const auto magnitude = static_cast<std::size_t>(std::abs(blocks[i][k])) / dsp::coefficient_unit;
        ++counts_[i % 3 - 1][std::min(magnitude, bins - 1)];
      }
    }
  }
}

bool ChromaDetail::is_worth_keeping(const Model& model, float quality) const {
  constexpr float bits_for_a_coefficient = 7;
  double gain = 0;
  const float tolerance = tolerance_for(model, quality);
  for (std::size_t c = 0; c < 2; ++c) {
    const float weight =
        exp2_of(c == 0 ? model.fine_cb_level : model.fine_cr_level) / (tolerance * tolerance);
    for (std::size_t bin = 0; bin < bins; ++bin) {
      const float magnitude = static_cast<float>(bin) + 0.5F;
      gain += static_cast<double>(counts_[c][bin]) *
              std::max(weight * magnitude * magnitude - bits_for_a_coefficient, 0.0F);
    }
  }
  return gain > static_cast<double>(blocks_) * exp2_of(model.full_chroma_price);
}

}  // namespace jfif::tune
