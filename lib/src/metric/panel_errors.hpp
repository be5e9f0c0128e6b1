#pragma once

#include <jfif/image.hpp>

#include "base/task_runner.hpp"
#include "metric/kernels.hpp"

namespace jfif::metric {

inline constexpr std::size_t max_scales = 6;

/// For each scale from 1:1 to 1:32, and each of X, Y and B.
template <class T>
using PerPlane = std::array<std::array<T, 3>, max_scales>;

using ErrorSums = std::array<double, error_terms>;

enum class Treatment : std::uint8_t {
  skipped,
  measured,
  measured_recursively,  ///< With RecursiveBlur.
};

struct Comparison {
  ImageView original;
  ImageView distorted;
  PerPlane<Treatment> treatments;
};

/// From `first` up to but excluding `end`.
struct Columns {
  std::uint32_t first;
  std::uint32_t end;
};

/// Panels start at multiples of this, and so on a whole pixel of every scale.
inline constexpr std::uint32_t panel_grid = 1 << (max_scales - 1);

/// The working memory for a panel of up to this width.
std::size_t panel_scratch_size(const Comparison& comparison, std::uint32_t width);

/// Sums the errors within a panel: some columns, from the top of the picture to its bottom. Each row flows
/// through all the scales at once, so the memory does not grow with the picture.
PerPlane<ErrorSums> panel_errors(const Comparison& comparison, Columns panel, const Kernels& kernels,
                                 std::span<float> scratch, const TaskRunner& pool);

}  // namespace jfif::metric
