#include "tune/features.hpp"

#include <cmath>
#include <numeric>

#include "simd/compiled_for.hpp"
#include "tune/math.hpp"

namespace jfif::tune {
namespace {

/// The eye goes by ratios, down to a `floor` that is lost in the rounding of samples. The result is -1 there,
/// and rises by 1 for every three doublings.
float log_feature(float value, float floor) {
  return log2_of(value * (1 / floor) + 1) * (1.0F / 3) - 1;
}

/// The sum of the magnitudes at places `First` up to `End`, in the units of an 8-bit picture's coefficients.
template <std::size_t First, std::size_t End>
float magnitude(const Block& block) {
  // Whole vectors, with the places outside the range masked.
  constexpr std::size_t first = First / 16 * 16;
  static constexpr auto shares = [] {
    std::array<std::int16_t, round_up(End, 16) - first> result{};
    std::fill(result.begin() + (First - first), result.begin() + (End - first), 1);
    return result;
  }();
  constexpr std::size_t count = shares.size();
  int sum = 0;
  JFIF_UNROLL(1)
  for (std::size_t i = 0; i < count; ++i) {
    sum += shares[i] * std::max(block[first + i], static_cast<std::int16_t>(-block[first + i]));
  }
  return static_cast<float>(sum) / dsp::coefficient_unit;
}

/// The block's mean, from -1 to 1.
float mean_of(const Block& block) {
  return static_cast<float>(block[0]) / (1024 * dsp::coefficient_unit);
}

}  // namespace

FeatureMap::FeatureMap(const Frame& frame)
    : frame_(frame),
      width_(std::size_t{frame.mcus_across} * frame.max_sampling.horizontal),
      height_(std::size_t{frame.mcus_down} * frame.max_sampling.vertical),
      values_(width_ * height_ * feature_count) {
  prefer_huge_pages(std::as_writable_bytes(values_.span()));
}

template <class ValueAt>
void FeatureMap::set(Feature feature, std::size_t y, ValueAt value_at) {
  const std::span<std::int16_t> values =
      values_.span().subspan((y * feature_count + feature) * width_, width_);
  for (std::size_t x = 0; x < values.size(); ++x) {
    values[x] = static_cast<std::int16_t>(value_at(x) * unit);
  }
}

void FeatureMap::measure(const RowPlanes& planes, std::span<const Block> blocks, std::size_t mcu_row,
                         Isa isa) {
  const std::size_t down = frame_.max_sampling.vertical;
  compiled_wide_for(isa, [&] {
    for (std::size_t y = mcu_row * down; y < (mcu_row + 1) * down; ++y) {
      measure_spectra(blocks, y);
      measure_gradients(planes, y);
    }
    measure_colours(blocks, mcu_row * down);
  });
}

void FeatureMap::measure_spectra(std::span<const Block> blocks, std::size_t y) {
  const auto [across, down] = frame_.max_sampling;
  std::vector<std::array<float, 6>> sums(width_);
  for (std::size_t mcu = 0; mcu < frame_.mcus_across; ++mcu) {
    for (std::size_t i = 0; i < across; ++i) {
      const Block& block = blocks[mcu * frame_.blocks_in_mcu() + y % down * across + i];
      sums[mcu * across + i] = {mean_of(block),          magnitude<1, 3>(block),   magnitude<3, 6>(block),
                                magnitude<6, 15>(block), magnitude<15, 28>(block), magnitude<28, 64>(block)};
    }
  }
  set(mean_luma, y, [&](std::size_t x) { return sums[x][0]; });
  constexpr std::array<float, 5> floors{3, 3, 6, 8, 16};
  Line line(width_);
  for (std::size_t i = 0; i < floors.size(); ++i) {
    std::ranges::transform(sums, line.begin(), [&](const auto& sum) { return sum[i + 1]; });
    set(static_cast<Feature>(lowest_energy + i), y,
        [&](std::size_t x) { return log_feature(line[x], floors[i]); });
  }
}

void FeatureMap::measure_colours(std::span<const Block> blocks, std::size_t top) {
  const auto [across, down] = frame_.max_sampling;
  std::array<Line, 2> means{Line(width_), Line(width_)};
  std::array<Line, 2> energies = means;
  for (std::size_t c = 1; c < frame_.components.size(); ++c) {
    for (std::size_t mcu = 0; mcu < frame_.mcus_across; ++mcu) {
      const Block& block = blocks[mcu * frame_.blocks_in_mcu() + frame_.components[c].first_block];
      const float energy = magnitude<1, 32>(block);
      for (std::size_t x = mcu * across; x < (mcu + 1) * across; ++x) {
        means[c - 1][x] = mean_of(block);
        energies[c - 1][x] = energy;
      }
    }
  }
  for (std::size_t y = top; y < top + down; ++y) {
    set(mean_cb, y, [&](std::size_t x) { return 3 * means[0][x]; });
    set(mean_cr, y, [&](std::size_t x) { return 3 * means[1][x]; });
    set(cb_energy, y, [&](std::size_t x) { return log_feature(energies[0][x], 8); });
    set(cr_energy, y, [&](std::size_t x) { return log_feature(energies[1][x], 8); });
    const std::span<const std::int16_t> luma = line(mean_luma, y);
    const auto log_primary = [&](std::size_t x, std::size_t i) {
      const float level = primaries_of(1 + as_number(luma[x]), means[0][x], means[1][x])[i];
      return 2 * log_feature(std::abs(level), 0.15F);
    };
    set(log_red, y, [&](std::size_t x) { return log_primary(x, 0); });
    set(log_green, y, [&](std::size_t x) { return log_primary(x, 1); });
    set(log_blue, y, [&](std::size_t x) { return log_primary(x, 2); });
  }
}

// A block with an edge and a flat side has much energy yet hides nothing, and only its quarters tell.
void FeatureMap::measure_gradients(const RowPlanes& planes, std::size_t y) {
  const auto distance = [](std::int16_t a, std::int16_t b) {
    return static_cast<std::int16_t>(std::max(a, b) - std::min(a, b));
  };
  std::array<Line, 2> quarters{Line(2 * width_), Line(2 * width_)};
  std::vector<std::int16_t> columns(8 * width_);
  for (std::size_t half = 0; half < 2; ++half) {
    std::ranges::fill(columns, 0);
    const std::size_t top = y % frame_.max_sampling.vertical * 8 + 4 * half;
    for (std::size_t i = top; i < top + 4; ++i) {
      const std::int16_t* row = planes.luma(i);
      const std::int16_t* below = planes.luma(i + 1);
      for (std::size_t x = 0; x < columns.size(); ++x) {
        columns[x] =
            static_cast<std::int16_t>(columns[x] + distance(row[x], row[x + 1]) + distance(row[x], below[x]));
      }
    }
    for (std::size_t x = 0; x < quarters[half].size(); ++x) {
      const int sum = columns[4 * x] + columns[4 * x + 1] + columns[4 * x + 2] + columns[4 * x + 3];
      quarters[half][x] = log_feature(static_cast<float>(sum), 24 * dsp::sample_unit);
    }
  }
  const auto of_quarters = [&](auto join) {
    return [&, join](std::size_t x) {
      return join(join(quarters[0][2 * x], quarters[1][2 * x]),
                  join(quarters[0][2 * x + 1], quarters[1][2 * x + 1]));
    };
  };
  set(activity, y, of_quarters([](float a, float b) { return (a + b) / 2; }));
  set(calmest_quarter, y, of_quarters([](float a, float b) { return std::min(a, b); }));
  set(busiest_quarter, y, of_quarters([](float a, float b) { return std::max(a, b); }));
}

template <std::size_t Reach, class Prepare, class Fold>
FeatureMap::Line FeatureMap::around(Feature feature, std::size_t y, float start, Prepare prepare,
                                    Fold fold) const {
  constexpr std::size_t count = 2 * Reach + 1;
  std::array<std::span<const std::int16_t>, count> rows;
  for (std::size_t i = 0; i < count; ++i) {
    rows[i] = line(feature, std::clamp(y + i, Reach, height_ - 1 + Reach) - Reach);
  }
  Line result(width_ + 2 * Reach);
  for (std::size_t x = 0, width = width_; x < width; ++x) {
    float sum = start;
    for (std::size_t i = 0; i < count; ++i) sum = fold(sum, prepare(as_number(rows[i][x])), i);
    result[Reach + x] = sum;
  }
  std::fill_n(result.begin(), Reach, result[Reach]);
  std::fill_n(result.rbegin(), Reach, result.rbegin()[Reach]);
  for (std::size_t x = 0, width = width_; x < width; ++x) {
    float sum = start;
    for (std::size_t i = 0; i < count; ++i) sum = fold(sum, result[x + i], i);
    result[x] = sum;
  }
  return result;
}

void FeatureMap::measure_surroundings(std::size_t y) {
  static constexpr std::array near_taps{0.3F, 0.4F, 0.3F};
  static constexpr std::array far_taps{0.04F, 0.11F, 0.215F, 0.27F, 0.215F, 0.11F, 0.04F};  // Sigma is 1.5.
  const auto mean_around = [&]<std::size_t Count>(const std::array<float, Count>& taps, Feature feature,
                                                  auto prepare) {
    return around<Count / 2>(feature, y, 0, prepare,
                             [taps](float sum, float value, std::size_t i) { return sum + taps[i] * value; });
  };
  const auto set_line = [&](Feature feature, const Line& values) {
    set(feature, y, [&](std::size_t x) { return values[x]; });
  };
  const auto set_spread = [&](Feature spread, const auto& taps, Feature feature) {
    Line means = mean_around(taps, feature, std::identity());
    const Line squares = mean_around(taps, feature, [](float value) { return value * value; });
    set(spread, y, [&](std::size_t x) {
      return log_feature(std::sqrt(std::abs(squares[x] - means[x] * means[x])), 0.008F);
    });
    return means;
  };
  set_line(activity_around, mean_around(near_taps, activity, std::identity()));
  set_line(lowest_energy_around, mean_around(near_taps, lowest_energy, std::identity()));
  set_line(calmest_around,
           around<1>(calmest_quarter, y, INFINITY, std::identity(),
                     [](float least, float value, std::size_t) { return std::min(least, value); }));
  set_spread(near_luma_spread, near_taps, mean_luma);
  set_line(luma_around, set_spread(far_luma_spread, far_taps, mean_luma));
  set_spread(cb_spread, far_taps, mean_cb);
  set_spread(cr_spread, far_taps, mean_cr);
}

void FeatureMap::finish(Isa isa, TaskRunner& pool) {
  pool.run(height_, [&](std::size_t y, unsigned) { compiled_for(isa, [&] { measure_surroundings(y); }); });
  const auto mean_in = [&](Feature feature, std::size_t y) {
    const std::span<const std::int16_t> values = line(feature, y);
    return std::accumulate(values.begin(), values.end(), 0) / (double{unit} * static_cast<double>(width_));
  };
  double activities = 0;
  double chroma_energies = 0;
  detail_so_far_.resize(frame_.mcus_down);
  for (std::size_t y = 0; y < height_; ++y) {
    activities += mean_in(activity, y);
    chroma_energies += (mean_in(cb_energy, y) + mean_in(cr_energy, y)) / 2;
    // Both are -1 where there is nothing. A little more keeps the sum rising.
    detail_so_far_[y / frame_.max_sampling.vertical] =
        activities + chroma_energies + 2.001 * static_cast<double>(y + 1);
  }
  mean_activity_ = static_cast<float>(activities / static_cast<double>(height_));
  mean_chroma_energy_ = static_cast<float>(chroma_energies / static_cast<double>(height_));
}

std::vector<std::size_t> FeatureMap::telling_rows(std::size_t count) const {
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < count; ++i) {
    const double wanted =
        detail_so_far_.back() * static_cast<double>(2 * i + 1) / static_cast<double>(2 * count);
    const auto row =
        static_cast<std::size_t>(std::ranges::lower_bound(detail_so_far_, wanted) - detail_so_far_.begin());
    if (rows.empty() || rows.back() != row) rows.push_back(row);
  }
  return rows;
}

Circumstances FeatureMap::circumstances(float tolerance) const {
  Circumstances result{};
  // The fit has seen no qualities beyond these.
  result[coarseness] = std::clamp(log2_of(tolerance) - 2, -3.0F, 2.0F) / 2;
  result[subsampled] = log2_of(static_cast<float>(frame_.max_sampling.blocks())) / 2;
  result[picture_activity] = mean_activity_;
  result[picture_chroma_energy] = mean_chroma_energy_;
  return result;
}

}  // namespace jfif::tune
