#pragma once

#include "base/workspace.hpp"
#include "dsp/kernels.hpp"

namespace jfif::dsp {

/// Resizes rows of pixels as they come: first across, into a ring of 8-bit rows, and then down. That order,
/// and the clipping between the passes, are Pillow's.
///
/// Rows are pushed only when no output is ready. The ring then has fewer live rows than the filter has taps,
/// so it never needs more than those and one band.
class Resampler {
 public:
  Resampler(const Stretch& across, const Stretch& down, PixelFormat format, const Kernels& kernels,
            Workspace& workspace);

  /// About what the ring takes, beside its band.
  static std::uint64_t memory_for(const Stretch& across, const Stretch& down, PixelFormat format);
  /// About what the rest takes, which is much only for sides that no JPEG file has.
  static std::uint64_t working_memory_for(const Stretch& across, const Stretch& down, PixelFormat format,
                                          unsigned threads);

  /// It works best on this many rows at a time: a multiple of resample_unit.
  [[nodiscard]] std::uint32_t band_height() const { return band_height_; }
  [[nodiscard]] std::uint32_t rows_to_come() const { return source_height_ - pushed_; }

  /// Fills `rows` with the next output rows, and gets the source's from next_rows(count) as it needs them.
  /// That may give fewer, and when it gives none, this stops. Returns how many it has filled.
  std::uint32_t read(const MutableImageView& rows,
                     const std::function<ImageView(std::uint32_t count)>& next_rows);

  /// Takes the source's next rows, and calls drain() whenever output is ready. That must pull all of it.
  void write(const ImageView& rows, const std::function<void()>& drain);
  /// Likewise, into the rows of the whole output.
  void write(const ImageView& rows, const MutableImageView& output);

  [[nodiscard]] std::uint32_t rows_ready() const { return ready_ - pulled_; }
  /// Fills `rows` with the next output rows, which must be ready.
  void pull(const MutableImageView& rows);

 private:
  void push(const ImageView& rows);
  [[nodiscard]] std::uint8_t* ring_row(std::uint32_t y) { return &ring_[y % ring_rows_ * ring_stride_]; }

  const Kernels& kernels_;
  TaskRunner& pool_;
  Filter across_;
  Filter down_;
  std::uint32_t source_height_;
  std::uint32_t band_height_;
  std::uint32_t ring_rows_;
  std::size_t ring_stride_;
  Buffer<std::uint8_t> ring_;
  PerWorker<std::int16_t> columns_;
  PerWorker<const std::uint8_t*> windows_;
  std::uint32_t pushed_ = 0;
  std::uint32_t ready_ = 0;
  std::uint32_t pulled_ = 0;
};

}  // namespace jfif::dsp
