// Where the encoders get their samples.
#pragma once

#include <jfif/yuv.hpp>

#include "dsp/kernels.hpp"

namespace jfif::dsp {

class PlaneSource {
 public:
  PlaneSource() = default;
  PlaneSource(const PlaneSource&) = delete;
  PlaneSource& operator=(const PlaneSource&) = delete;
  virtual ~PlaneSource() = default;

  /// Whether its chroma comes subsampled. Then that is the only sampling that it can be read at.
  [[nodiscard]] virtual bool is_subsampled() const = 0;

  /// Writes the samples of an area of whole chroma samples. `sampling` is luma's. Past the picture's edges,
  /// its last column and row repeat. Workers may call it at the same time.
  virtual void read(const Rectangle& area, Sampling sampling, const SamplePlanes& to) const = 0;

  /// Its components as they lie in memory, if they are planes of full-range bytes. Those need not be read.
  [[nodiscard]] virtual std::span<const ByteSamples> plain_bytes() const { return {}; }

  /// The memory that reading on below an area takes, or most of it.
  [[nodiscard]] virtual ImageView rows_below(const Rectangle& area) const = 0;
};

/// Reads an area of a component, which may also have a spacing of 3. Past its edges, the last column and row
/// repeat.
void widen_padded(const Kernels& kernels, ByteSamples from, const Rectangle& area, std::int16_t* samples,
                  std::size_t stride);

/// Converts colours and averages chroma. CMYK gives YCCK.
class PixelsToPlanes final : public PlaneSource {
 public:
  explicit PixelsToPlanes(const Kernels& kernels, const ImageView& rows = {})
      : kernels_(kernels), rows_(rows) {}

  /// Lends the rows from `first_row` on, in place of those before.
  void show(const ImageView& rows, std::uint32_t first_row) {
    rows_ = rows;
    first_row_ = first_row;
  }

  [[nodiscard]] bool is_subsampled() const override { return false; }
  void read(const Rectangle& area, Sampling sampling, const SamplePlanes& to) const override;
  [[nodiscard]] ImageView rows_below(const Rectangle& area) const override;

 private:
  void split(const Rectangle& area, Sampling sampling, SamplePlanes to) const;

  const Kernels& kernels_;
  ImageView rows_;
  std::uint32_t first_row_ = 0;
};

/// 1 or 3.
std::size_t components_in(const YuvView& view);
/// Luma's factors, or 1x1 if there is no chroma.
Sampling sampling_of(const YuvView& view);
/// Whatever the layout.
ByteSamples component_of(const YuvView& view, std::size_t index);

/// Takes planes as they are sampled, and expands their range.
class YuvToPlanes final : public PlaneSource {
 public:
  /// It reads the first `components`: 1 or 3.
  YuvToPlanes(const Kernels& kernels, const YuvView& view, std::size_t components);

  [[nodiscard]] bool is_subsampled() const override { return sampling_.blocks() != 1; }
  void read(const Rectangle& area, Sampling sampling, const SamplePlanes& to) const override;
  [[nodiscard]] std::span<const ByteSamples> plain_bytes() const override;
  [[nodiscard]] ImageView rows_below(const Rectangle& area) const override;

 private:
  const Kernels& kernels_;
  Sampling sampling_;
  std::size_t count_;
  std::array<ByteSamples, 3> components_;
};

}  // namespace jfif::dsp
