#pragma once

#include "dsp/plane_source.hpp"

namespace jfif::dsp {

/// The planes of a frame with any sampling: from pixels whose colours are converted or not, or as they are
/// given. For the usual frames, PixelsToPlanes does the work.
class AnyPlanes final : public PlaneSource {
 public:
  AnyPlanes(const Frame& frame, const Kernels& kernels);

  /// Lends the rows from `first_row` on, as FrameEncoder::write_rows() takes them.
  void show(const ImageView& rows, std::uint32_t first_row, bool converts);
  /// Lends each component's samples in one MCU row.
  void show(std::span<const ImageView> planes);

  /// Says where the rows after those that it is next shown are likely to be.
  void foresee(const ImageView& rows) { foreseen_ = rows; }

  /// Whether each component has one sample for a whole number of pixels.
  [[nodiscard]] bool can_take_pixels() const;

  [[nodiscard]] bool is_subsampled() const override { return true; }
  void read(const Rectangle& area, Sampling sampling, const SamplePlanes& to) const override;
  [[nodiscard]] ImageView rows_below(const Rectangle& area) const override;

 private:
  enum class From : std::uint8_t { converted, channels, planes };

  /// How many pixels a sample of the component covers.
  [[nodiscard]] Sampling cover_of(std::size_t component) const;

  const Frame& frame_;
  const Kernels& kernels_;
  PixelsToPlanes pixels_;
  bool is_usual_;
  From from_ = From::converted;
  ImageView foreseen_;
  std::uint32_t first_row_ = 0;
  std::array<ByteSamples, max_components> components_;
};

}  // namespace jfif::dsp
