// What is measured of each luma block, to judge how well errors hide in it.
#pragma once

#include "base/task_runner.hpp"
#include "tune/row_planes.hpp"

namespace jfif::tune {

class FeatureMap {
 public:
  explicit FeatureMap(const Frame& frame);

  /// Measures the blocks of one MCU row by themselves.
  void measure(const RowPlanes& planes, std::span<const Block> blocks, std::size_t mcu_row, Isa isa);
  /// Once all rows are measured, relates each block to its surroundings.
  void finish(Isa isa, TaskRunner& pool);

  /// Luma blocks across and down, with those that only fill an MCU.
  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] std::size_t height() const { return height_; }

  /// One feature of the blocks of row `y`, from column `left` on.
  void read(Feature feature, std::size_t left, std::size_t y, std::span<float> values) const {
    std::ranges::transform(line(feature, y).subspan(left, values.size()), values.begin(), as_number);
  }

  [[nodiscard]] Circumstances circumstances(float tolerance) const;

  /// Up to so many MCU rows, with equal amounts of detail between them. Evenly spread ones might all be
  /// blank.
  [[nodiscard]] std::vector<std::size_t> telling_rows(std::size_t count) const;

 private:
  using Line = std::vector<float>;
  static constexpr float unit = 4096;
  static constexpr auto as_number = [](std::int16_t stored) { return static_cast<float>(stored) / unit; };

  void measure_spectra(std::span<const Block> blocks, std::size_t y);
  void measure_colours(std::span<const Block> blocks, std::size_t y);
  void measure_gradients(const RowPlanes& planes, std::size_t y);
  void measure_surroundings(std::size_t y);

  /// Folds the values of a feature around each block of a row, down and then across. `fold(sum, value, i)`
  /// takes in the value that is `i - Reach` blocks away, after `prepare`.
  template <std::size_t Reach, class Prepare, class Fold>
  Line around(Feature feature, std::size_t y, float start, Prepare prepare, Fold fold) const;
  /// Sets a feature of a row to value_at(x).
  template <class ValueAt>
  void set(Feature feature, std::size_t y, ValueAt value_at);
  [[nodiscard]] std::span<const std::int16_t> line(Feature feature, std::size_t y) const {
    return values_.span().subspan((y * feature_count + feature) * width_, width_);
  }

  Frame frame_;
  std::size_t width_;
  std::size_t height_;
  Buffer<std::int16_t> values_;
  std::vector<double> detail_so_far_;  // At the end of each MCU row.
  float mean_activity_ = 0;
  float mean_chroma_energy_ = 0;
};

}  // namespace jfif::tune
