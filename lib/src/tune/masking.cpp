#include "tune/masking.hpp"

#include "simd/compiled_for.hpp"
#include "tune/math.hpp"

namespace jfif::tune {
namespace {

/// The sum of the magnitudes at places `First` up to `End`, in the units of an 8-bit picture's coefficients.
template <std::size_t First, std::size_t End>
float magnitude(const Block& block) {
  int sum = 0;
  for (std::size_t k = First; k < End; ++k) sum += std::abs(block[k]);
  return static_cast<float>(sum) / dsp::coefficient_unit;
}

/// The block's mean, from -1 to 1.
float mean_of(const Block& block) {
  return static_cast<float>(block[0]) / (1024 * dsp::coefficient_unit);
}

float dot(const Features& a, const Features& b) {
  // Two sums, as one long chain of additions would be the slowest thing here.
  std::array<float, 2> sums{};
  for (std::size_t i = 0; i < feature_count; ++i) sums[i % 2] += a[i] * b[i];
  return sums[0] + sums[1];
}

/// A mean of the luma's log weights in which blocks count by their detail. Flat areas take few bits, and
/// must not shift the quality of the rest.
struct WeightedMean {
  double sum = 0;
  double weight = 0;
};

void estimate_mcu(const Frame& frame, std::size_t mcu, std::span<const Block> blocks,
                  const ActivityMap& activity, const Model& model, std::span<Masking> masking,
                  WeightedMean& mean) {
  const auto [across, down] = frame.max_sampling;
  const std::size_t luma_blocks = frame.max_sampling.blocks();
  Features features{};
  if (blocks.size() > luma_blocks) {
    const Block& cb = blocks[luma_blocks];
    const Block& cr = blocks[luma_blocks + 1];
    features[redness] = 3 * std::max(mean_of(cr), 0.0F);
    features[blueness] = 3 * mean_of(cb);
    features[chroma_energy] = log2_of(magnitude<1, 17>(cb) + magnitude<1, 17>(cr) + 20) / 2 - 3;
  }
  Features total{};
  for (std::size_t i = 0; i < luma_blocks; ++i) {
    activity.describe(mcu % frame.mcus_across * across + i % across,
                      mcu / frame.mcus_across * down + i / across, features);
    features[low_energy] = log2_of(magnitude<1, 9>(blocks[i]) + 10) / 2 - 3;
    features[high_energy] = log2_of(magnitude<16, 64>(blocks[i]) + 20) / 2 - 3;
    features[brightness] = mean_of(blocks[i]);
    features[brightness_squared] = 2 * features[brightness] * features[brightness];
    masking[i] = {dot(features, model.luma_low), dot(features, model.luma_high)};
    for (std::size_t f = 0; f < feature_count; ++f) total[f] += features[f];

    const float detail = features[low_energy] + 1.4F;
    mean.sum += detail * (masking[i].low + masking[i].high) / 2;
    mean.weight += detail;
  }
  for (std::size_t i = luma_blocks; i < blocks.size(); ++i) {
    masking[i].low = masking[i].high =
        dot(total, i == luma_blocks ? model.cb : model.cr) / static_cast<float>(luma_blocks);
  }
}

}  // namespace

ActivityMap::ActivityMap(const Frame& frame)
    : width_(std::size_t{frame.mcus_across} * frame.mcu_width() / 4),
      rows_in_mcu_(frame.mcu_height() / 4),
      height_(frame.mcus_down * rows_in_mcu_),
      cells_(width_ * height_) {}

void ActivityMap::measure(const RowPlanes& planes, std::size_t mcu_row, Isa isa) {
  compiled_for(isa, [&] {
    const auto distance = [](std::int16_t a, std::int16_t b) {
      return static_cast<std::int16_t>(std::max(a, b) - std::min(a, b));
    };
    std::vector<std::int16_t> columns(4 * width_);
    for (std::size_t cell_row = 0; cell_row < rows_in_mcu_; ++cell_row) {
      std::ranges::fill(columns, 0);
      for (std::size_t y = 4 * cell_row; y < 4 * cell_row + 4; ++y) {
        const std::int16_t* row = planes.luma(y);
        const std::int16_t* below = planes.luma(y + 1);
        for (std::size_t x = 0; x < columns.size(); ++x) {
          columns[x] = static_cast<std::int16_t>(columns[x] + distance(row[x], row[x + 1]) +
                                                 distance(row[x], below[x]));
        }
      }
      float* cells = &cells_[(mcu_row * rows_in_mcu_ + cell_row) * width_];
      for (std::size_t x = 0; x < width_; ++x) {
        const int sum = columns[4 * x] + columns[4 * x + 1] + columns[4 * x + 2] + columns[4 * x + 3];
        cells[x] = log2_of(static_cast<float>(sum) / (32 * dsp::sample_unit) + 1.5F) / 2 - 1.25F;
      }
    }
  });
}

void ActivityMap::describe(std::size_t x, std::size_t y, Features& features) const {
  const std::array<std::size_t, 4> columns{std::max<std::size_t>(2 * x, 1) - 1, 2 * x, 2 * x + 1,
                                           std::min(2 * x + 2, width_ - 1)};
  const std::array<std::size_t, 4> rows{std::max<std::size_t>(2 * y, 1) - 1, 2 * y, 2 * y + 1,
                                        std::min(2 * y + 2, height_ - 1)};
  const auto at = [&](std::size_t row, std::size_t column) {
    return cells_[rows[row] * width_ + columns[column]];
  };
  const auto row_sum = [&](std::size_t row) { return (at(row, 0) + at(row, 1)) + (at(row, 2) + at(row, 3)); };
  const float mean = ((at(1, 1) + at(1, 2)) + (at(2, 1) + at(2, 2))) / 4;
  features[activity] = mean;
  features[calmest_quarter] =
      3 * (std::min(std::min(at(1, 1), at(1, 2)), std::min(at(2, 1), at(2, 2))) - mean);
  features[surroundings] = 4 * (((row_sum(0) + row_sum(1)) + (row_sum(2) + row_sum(3))) / 16 - mean);
}

std::vector<Masking> estimate_masking(const Frame& frame, std::span<const Block> blocks,
                                      const ActivityMap& activity, const Model& model, Isa isa,
                                      ThreadPool& pool) {
  const std::size_t in_mcu = frame.blocks_in_mcu();
  std::vector<Masking> masking(blocks.size());
  std::vector<WeightedMean> row_means(frame.mcus_down);  // By row, so that no sum depends on the threads.
  pool.run(frame.mcus_down, [&](std::size_t row, unsigned) {
    WeightedMean mean;
    compiled_for(isa, [&] {
      for (std::size_t mcu = row * frame.mcus_across; mcu < (row + 1) * frame.mcus_across; ++mcu) {
        estimate_mcu(frame, mcu, blocks.subspan(mcu * in_mcu, in_mcu), activity, model,
                     std::span(masking).subspan(mcu * in_mcu, in_mcu), mean);
      }
    });
    row_means[row] = mean;
  });
  WeightedMean total;
  for (const WeightedMean& mean : row_means) total = {total.sum + mean.sum, total.weight + mean.weight};
  const auto mean = static_cast<float>(total.sum / total.weight);
  for (Masking& block : masking) block = {block.low - mean, block.high - mean};
  return masking;
}

}  // namespace jfif::tune
