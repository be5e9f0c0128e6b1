#include "metric/panel_errors.hpp"

#include <numeric>
#include <optional>

#include "base/bytes.hpp"
#include "metric/power.hpp"
#include "metric/recursive_blur.hpp"
#include "model/pixels.hpp"

namespace jfif::metric {
namespace {

using Treatments = std::array<Treatment, 3>;

constexpr std::uint32_t blur_reach = blur_radius;

std::uint32_t width_of(Columns columns) {
  return columns.end - columns.first;
}

Columns widened(Columns columns, std::uint32_t by, Size picture) {
  return {columns.first - std::min(columns.first, by), std::min(columns.end + by, picture.width)};
}

/// Where a panel lies at one scale.
struct Panel {
  [[nodiscard]] Panel halved() const {
    const auto half = [](Columns columns) { return Columns{columns.first / 2, ceil_div(columns.end, 2)}; };
    return {{ceil_div(picture.width, 2), ceil_div(picture.height, 2)}, half(own), half(fed)};
  }

  Size picture;
  Columns own;
  /// With those that the coarsest scale's blur reads.
  Columns fed;
};

/// Up to the coarsest that is measured.
std::size_t scales_in(const Comparison& comparison) {
  std::size_t count = max_scales;
  while (count > 1 && comparison.treatments[count - 1] == Treatments{}) --count;
  return count;
}

std::uint32_t margin_for(const Comparison& comparison) {
  return blur_reach << (scales_in(comparison) - 1);
}

/// Rows of working memory, which start as zeros: what the blur sees outside the picture.
class FloatRows {
 public:
  static std::size_t stride_for(std::uint32_t width) {
    return round_up(width + 2 * blur_radius + row_slack, sum_parts);
  }

  /// It takes them from the front of `scratch`.
  FloatRows(std::size_t count, std::uint32_t width, std::span<float>& scratch)
      : stride_(stride_for(width)), values_(scratch.first(count * stride_)) {
    scratch = scratch.subspan(values_.size());
    std::ranges::fill(values_, 0.0F);
  }

  [[nodiscard]] float* operator[](std::size_t index) const { return &values_[index * stride_]; }
  [[nodiscard]] std::span<float> all() const { return values_; }

 private:
  std::size_t stride_;
  std::span<float> values_;
};

/// Sums the errors in one of X, Y and B at one scale, from its latest rows.
class PlaneMeter {
 public:
  static std::size_t rows_for(Treatment treatment) {
    if (treatment == Treatment::skipped) return 0;
    return 2 * ring_height + 4 + (treatment == Treatment::measured_recursively ? RecursiveBlur::rows : 0);
  }

  /// Its rows hold the `blurred` columns.
  PlaneMeter(Columns own, Columns blurred, Treatment treatment, const Kernels& kernels,
             std::span<float>& scratch)
      : kernels_(kernels),
        width_(width_of(blurred)),
        own_{own.first - blurred.first, own.end - blurred.first},
        ring_(2 * ring_height, width_, scratch),
        moments_(4, width_, scratch) {
    if (treatment != Treatment::measured_recursively) return;
    recursive_.emplace(FloatRows(RecursiveBlur::rows, width_, scratch).all(), width_, kernels.isa);
  }

  /// Where to put the next row, before take().
  [[nodiscard]] Paired<float> room() const { return {ring_[ring_index(0)], ring_[ring_index(0) + 1]}; }

  void take() {
    const float* const squares =
        recursive_ ? recursive_->next(above(0), above(RecursiveBlur::span)) : nullptr;
    if (rows_taken_ >= blur_radius) measure(squares);
    ++rows_taken_;
  }

  /// Measures the last rows, whose blur reaches below the picture.
  ErrorSums finish() {
    for (std::size_t i = 0; i < blur_radius; ++i) {
      for (float* const values : {room().sum, room().difference}) std::fill_n(values, width_, 0.0F);
      take();
    }
    return sums_;
  }

 private:
  static constexpr std::size_t ring_height = RecursiveBlur::span + 1;

  [[nodiscard]] std::size_t ring_index(std::size_t rows_up) const {
    return (rows_taken_ + ring_height - rows_up) % ring_height * 2;
  }

  [[nodiscard]] Paired<const float> above(std::size_t rows_up, std::size_t column = 0) const {
    return {ring_[ring_index(rows_up)] + column, ring_[ring_index(rows_up) + 1] + column};
  }

  /// Of the row whose blur ends at the newest.
  void measure(const float* squares) {
    std::array<Paired<const float>, 2 * blur_radius + 1> rows;
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = above(i);
    Moments<float> columns{};
    for (std::size_t i = 0; i < columns.size(); ++i) columns[i] = moments_[i] + blur_radius;
    kernels_.blur_down(rows, width_, columns);

    Moments<const float> own_columns{};
    for (std::size_t i = 0; i < columns.size(); ++i) {
      std::fill_n(columns[i] + width_, blur_radius, 0.0F);  // The kernel has run over them.
      own_columns[i] = columns[i] + own_.first;
    }
    RowErrors errors;
    kernels_.sum_errors(own_columns, squares != nullptr ? squares + own_.first : nullptr,
                        above(blur_radius, own_.first), width_of(own_), errors);
    for (std::size_t term = 0; term < error_terms; ++term) {
      sums_[term] += std::accumulate(errors[term].begin(), errors[term].end(), 0.0F);
    }
  }

  const Kernels& kernels_;
  std::uint32_t width_;
  Columns own_;  // Within its rows.
  FloatRows ring_;
  FloatRows moments_;
  std::optional<RecursiveBlur> recursive_;
  std::size_t rows_taken_ = 0;
  ErrorSums sums_{};
};

/// Red, green and blue of the original, and of the distorted picture.
using LightRows = std::array<std::array<float*, 3>, 2>;

/// One scale of a panel. It is fed rows of linear light, and feeds the next scale their means.
class Level {
 public:
  static std::size_t rows_for(const Treatments& treatments) {
    return std::transform_reduce(treatments.begin(), treatments.end(), light_rows, std::plus(),
                                 PlaneMeter::rows_for);
  }

  Level(const Panel& panel, const Treatments& treatments, const Kernels& kernels, std::span<float>& scratch)
      : panel_(panel),
        blurred_(widened(panel.own, blur_reach, panel.picture)),
        kernels_(kernels),
        light_(light_rows, width_of(panel.fed), scratch) {
    for (std::size_t c = 0; c < meters_.size(); ++c) {
      if (treatments[c] != Treatment::skipped)
        meters_[c].emplace(panel.own, blurred_, treatments[c], kernels, scratch);
    }
  }

  /// Where to put row y, before take().
  [[nodiscard]] LightRows room(std::uint32_t y) const {
    const std::size_t at = y % 2 * 6;
    return {{{light_[at], light_[at + 1], light_[at + 2]}, {light_[at + 3], light_[at + 4], light_[at + 5]}}};
  }

  void take(std::uint32_t y, std::span<Level> coarser) {
    measure(room(y));
    // An odd last row counts twice.
    if (coarser.empty() || (y % 2 == 0 && y + 1 != panel_.picture.height)) return;
    halve(room(0), room(y), coarser[0].room(y / 2));
    coarser[0].take(y / 2, coarser.subspan(1));
  }

  std::array<ErrorSums, 3> finish() {
    std::array<ErrorSums, 3> sums{};
    for (std::size_t c = 0; c < meters_.size(); ++c) {
      if (meters_[c]) sums[c] = meters_[c]->finish();
    }
    return sums;
  }

 private:
  static constexpr std::size_t light_rows = 12;  // An even and an odd LightRows.

  void measure(const LightRows& rows) {
    const auto blurred_part = [left = blurred_.first - panel_.fed.first](const std::array<float*, 3>& rgb) {
      return LinearRow{rgb[0] + left, rgb[1] + left, rgb[2] + left};
    };
    std::array<Paired<float>, 3> planes{};
    for (std::size_t c = 0; c < meters_.size(); ++c) {
      if (meters_[c]) planes[c] = meters_[c]->room();
    }
    kernels_.to_xyb(blurred_part(rows[0]), blurred_part(rows[1]), width_of(blurred_), planes);
    for (std::optional<PlaneMeter>& meter : meters_) {
      if (meter) meter->take();
    }
  }

  void halve(const LightRows& upper, const LightRows& lower, const LightRows& out) const {
    const std::size_t width = width_of(panel_.fed);
    for (std::size_t picture = 0; picture < 2; ++picture) {
      for (std::size_t c = 0; c < 3; ++c) {
        // An odd last column counts twice too.
        for (float* const values : {upper[picture][c], lower[picture][c]}) values[width] = values[width - 1];
        kernels_.halve(upper[picture][c], lower[picture][c], ceil_div(width, 2), out[picture][c]);
      }
    }
  }

  Panel panel_;
  Columns blurred_;  // Those that this scale's own blur reads.
  const Kernels& kernels_;
  FloatRows light_;
  std::array<std::optional<PlaneMeter>, 3> meters_;
};

// IEC 61966-2-1
std::array<float, 256> srgb_to_linear() {
  std::array<float, 256> table{};
  for (std::size_t i = 0; i < table.size(); ++i) {
    const double value = static_cast<double>(i) / 255;
    const double base = (value + 0.055) / 1.055;
    table[i] =
        static_cast<float>(value <= 0.04045 ? value / 12.92 : base * base * fractional_power(base, 0.4));
  }
  return table;
}

/// Four pixels at a time, whose values the compiler then stores together.
template <std::size_t PixelSize>
void look_up_light(const std::uint8_t* pixels, std::size_t count, std::array<float*, 3> out) {
  static const std::array<float, 256> light = srgb_to_linear();
  const auto light_at = [&](std::size_t x, std::size_t c) {
    return light[pixels[x * PixelSize + c % PixelSize]];
  };
  std::size_t x = 0;
  for (; x + 4 <= count; x += 4) {
    for (std::size_t c = 0; c < 3; ++c) {
      const std::array four{light_at(x, c), light_at(x + 1, c), light_at(x + 2, c), light_at(x + 3, c)};
      std::memcpy(out[c] + x, four.data(), sizeof four);
    }
  }
  for (; x < count; ++x) {
    for (std::size_t c = 0; c < 3; ++c) out[c][x] = light_at(x, c);
  }
}

void linearize(const ImageView& picture, Columns columns, std::uint32_t y, std::array<float*, 3> out) {
  const std::size_t size = bytes_per_pixel(picture.format);
  if (is_blue_first(picture.format)) std::swap(out[0], out[2]);
  const auto look_up = size == 1 ? look_up_light<1> : size == 3 ? look_up_light<3> : look_up_light<4>;
  const Bytes pixels = picture.row(y).subspan(columns.first * size, width_of(columns) * size);
  // The CPU does not foresee a panel's next row.
  for (std::size_t at = 0; at < pixels.size(); at += 64)
    prefetch_line(&pixels[at], static_cast<std::size_t>(picture.stride));
  look_up(&pixels[colour_offset(picture.format)], width_of(columns), out);
}

}  // namespace

std::size_t panel_scratch_size(const Comparison& comparison, std::uint32_t width) {
  std::uint32_t fed_width = std::min(width + 2 * margin_for(comparison), comparison.original.width);
  std::size_t size = 0;
  for (std::size_t scale = 0; scale < scales_in(comparison); ++scale, fed_width = ceil_div(fed_width, 2)) {
    size += Level::rows_for(comparison.treatments[scale]) * FloatRows::stride_for(fed_width);
  }
  return size;
}

PerPlane<ErrorSums> panel_errors(const Comparison& comparison, Columns panel, const Kernels& kernels,
                                 std::span<float> scratch, const TaskRunner& pool) {
  const Size picture{comparison.original.width, comparison.original.height};
  const Columns fed = widened(panel, margin_for(comparison), picture);
  std::vector<Level> levels;
  levels.reserve(max_scales);
  for (Panel scaled{picture, panel, fed}; levels.size() < scales_in(comparison); scaled = scaled.halved()) {
    levels.emplace_back(scaled, comparison.treatments[levels.size()], kernels, scratch);
  }

  for (std::uint32_t y = 0; y < picture.height; ++y) {
    pool.throw_if_cancelled();
    linearize(comparison.original, fed, y, levels[0].room(y)[0]);
    linearize(comparison.distorted, fed, y, levels[0].room(y)[1]);
    levels[0].take(y, std::span(levels).subspan(1));
  }
  PerPlane<ErrorSums> sums{};
  std::ranges::transform(levels, sums.begin(), &Level::finish);
  return sums;
}

}  // namespace jfif::metric
