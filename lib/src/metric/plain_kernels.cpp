// The scalar references of the metric's kernels.
#include <algorithm>
#include <bit>
#include <cmath>

#include "metric/kernels.hpp"

namespace jfif::metric {
namespace plain {
namespace {

void halve(const float* upper, const float* lower, std::size_t count, float* out) {
  for (std::size_t x = 0; x < count; ++x) {
    out[x] = ((upper[2 * x] + lower[2 * x]) + (upper[2 * x + 1] + lower[2 * x + 1])) * 0.25F;
  }
}

/// Good to 3 parts in 100,000. Newton's method finds the inverse root, for which it need not divide.
float cube_root(float value) {
  const auto third_of_bits = static_cast<float>(std::bit_cast<std::int32_t>(value)) * (1.0F / 3);
  auto inverse = std::bit_cast<float>(inverse_root_bits - static_cast<std::int32_t>(third_of_bits));
  const float third = value * (1.0F / 3);
  for (int step = 0; step < 2; ++step) inverse *= 4.0F / 3 - (third * inverse) * (inverse * inverse);
  return value * (inverse * inverse);
}

std::array<float, 3> xyb_at(const LinearRow& row, std::size_t x) {
  const auto cone = [&](const std::array<float, 3>& mix) {
    return cube_root((mix[0] * row[0][x] + mix[1] * row[1][x]) + (mix[2] * row[2][x] + cone_bias));
  };
  const float long_cone = cone(cone_mixes[0]);
  const float medium_cone = cone(cone_mixes[1]);
  const float y = (long_cone + medium_cone) * 0.5F;
  return {(long_cone - medium_cone) * (x_gain / 2), y, cone(cone_mixes[2]) - y};
}

void to_xyb(const LinearRow& original, const LinearRow& distorted, std::size_t count,
            const std::array<Paired<float>, 3>& planes) {
  for (std::size_t x = 0; x < count; ++x) {
    const std::array<float, 3> a = xyb_at(original, x);
    const std::array<float, 3> b = xyb_at(distorted, x);
    for (std::size_t c = 0; c < planes.size(); ++c) {
      if (planes[c].sum == nullptr) continue;
      planes[c].sum[x] = (a[c] + b[c]) + 2 * xyb_offsets[c];
      planes[c].difference[x] = a[c] - b[c];
    }
  }
}

void blur_down(const std::array<Paired<const float>, 2 * blur_radius + 1>& rows, std::size_t count,
               const Moments<float>& out) {
  for (std::size_t x = 0; x < count; ++x) {
    out[0][x] = blur_of([&](std::size_t y) { return rows[y].sum[x]; });
    out[1][x] = blur_of([&](std::size_t y) { return rows[y].difference[x]; });
    out[2][x] = blur_of([&](std::size_t y) { return rows[y].sum[x] * rows[y].sum[x]; });
    out[3][x] = blur_of([&](std::size_t y) { return rows[y].difference[x] * rows[y].difference[x]; });
  }
}

void sum_errors(const Moments<const float>& columns, const float* squares, Paired<const float> row,
                std::size_t count, RowErrors& errors) {
  errors = {};
  for (std::size_t x = 0; x < count; ++x) {
    const auto mean_of = [x](const float* values) {
      return blur_of([&](std::size_t i) { return (values - blur_radius)[x + i]; });
    };
    const float sum = mean_of(columns[0]);
    const float difference = mean_of(columns[1]);
    const float shift = difference * difference;
    const float sum_variance = mean_of(columns[2]) - sum * sum;
    const float noise = (squares != nullptr ? squares[x] : mean_of(columns[3])) - shift;
    // 1 - (1 - shift) * (2 * covariance + C2) / (both variances + C2)
    const float structure = shift + (1 - shift) * ((noise + noise) / (sum_variance + noise + 2 * steadiness));

    // Twice each picture's distance from its own blur.
    const float sum_detail = row.sum[x] - sum;
    const float difference_detail = row.difference[x] - difference;
    const float edge_before = std::abs(sum_detail + difference_detail);
    const float growth = (std::abs(sum_detail - difference_detail) - edge_before) / (2 + edge_before);

    const std::array kinds{structure, growth, -growth};
    for (std::size_t kind = 0; kind < error_kinds; ++kind) {
      const float error = std::max(kinds[kind], 0.0F);
      errors[kind][x % sum_parts] += error;
      errors[error_kinds + kind][x % sum_parts] += (error * error) * (error * error);
    }
  }
}

}  // namespace
}  // namespace plain

const Kernels plain_kernels{Isa::scalar, plain::halve, plain::to_xyb, plain::blur_down, plain::sum_errors};

}  // namespace jfif::metric
