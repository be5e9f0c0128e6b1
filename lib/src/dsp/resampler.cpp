#include "dsp/resampler.hpp"

namespace jfif::dsp {
namespace {

/// An odd number of cache lines keeps the rows of a window out of each other's cache sets.
std::size_t ring_stride_for(const Stretch& across, PixelFormat format) {
  return round_up(across.count * bytes_per_pixel(format) + row_margin, 64) | 64;
}

}  // namespace

Resampler::Resampler(const Stretch& across, const Stretch& down, PixelFormat format, const Kernels& kernels,
                     Workspace& workspace)
    : kernels_(kernels),
      pool_(workspace.pool),
      across_(across, 2),
      down_(down, 1),
      source_height_(down.length()),
      band_height_(resample_unit *
                   std::min(workspace.band_height(resample_unit * std::max(across.length(), across.count)),
                            ceil_div(source_height_, resample_unit))),
      ring_rows_(std::min(static_cast<std::uint32_t>(down_.taps) + band_height_, source_height_)),
      ring_stride_(ring_stride_for(across, format)),
      ring_(checked_product(ring_rows_, ring_stride_), workspace.buffers),
      columns_(round_up(resample_scratch_size(across_, bytes_per_pixel(format)), 64), workspace),
      windows_(round_up(down_.taps, 16), workspace) {}

std::uint64_t Resampler::memory_for(const Stretch& across, const Stretch& down, PixelFormat format) {
  const auto rows = static_cast<std::uint64_t>(std::min(2 * down.lobes() * down.ratio(), down.end));
  return rows * ring_stride_for(across, format);
}

std::uint64_t Resampler::working_memory_for(const Stretch& across, const Stretch& down, PixelFormat format,
                                            unsigned threads) {
  const auto reach = [](const Stretch& stretch, double outputs) {
    return static_cast<std::uint64_t>(
        std::min((outputs + 2 * stretch.lobes()) * stretch.ratio(), stretch.end));
  };
  const std::uint64_t width = across.length();
  const std::uint64_t weights = 16 * (width + down.length());
  const std::uint64_t windows = reach(down, 0) * sizeof(void*) * threads;
  const std::uint64_t columns = reach(across, 16) * resample_unit * sizeof(std::int16_t) *
                                std::min(threads, down.length() / resample_unit + 1);
  const std::uint64_t bands = width * std::min(down.length(), 64U);
  return weights + windows + (columns + bands) * bytes_per_pixel(format);
}

void Resampler::push(const ImageView& rows) {
  assert(rows_ready() == 0 && rows.height <= std::min(band_height_, rows_to_come()));
  const auto filter_rows = [&](std::size_t index, unsigned worker) {
    const auto first = static_cast<std::uint32_t>(index) * resample_unit;
    const ImageView some = rows_of(rows, first, std::min(resample_unit, rows.height - first));
    std::array<std::uint8_t*, resample_unit> out{};
    for (std::uint32_t y = 0; y < some.height; ++y) out[y] = ring_row(pushed_ + first + y);
    kernels_.resample_across(some, across_, columns_[worker], out.data());
  };
  pool_.run(ceil_div(rows.height, resample_unit), std::ref(filter_rows));
  pushed_ += rows.height;
  while (ready_ < down_.first.size() &&
         (pushed_ == source_height_ || down_.first[ready_] + down_.taps <= pushed_)) {
    ++ready_;
  }
}

void Resampler::pull(const MutableImageView& rows) {
  assert(rows.height <= rows_ready() && rows.width == across_.first.size());
  const auto filter_row = [&](std::size_t index, unsigned worker) {
    const std::size_t y = pulled_ + index;
    assert(down_.first[y] + ring_rows_ >= pushed_);
    const std::span<const std::uint8_t*> window = windows_[worker];
    for (std::uint32_t tap = 0; tap < down_.taps; ++tap) {
      window[tap] = ring_row(std::min(down_.first[y] + tap, source_height_ - 1));
    }
    const std::span<std::uint8_t> out = rows.row(static_cast<std::uint32_t>(index));
    kernels_.resample_down(window.data(), down_, y, out.size(), out.data());
  };
  pool_.run(rows.height, std::ref(filter_row));
  pulled_ += rows.height;
}

std::uint32_t Resampler::read(const MutableImageView& rows,
                              const std::function<ImageView(std::uint32_t count)>& next_rows) {
  for (std::uint32_t done = 0; done < rows.height;) {
    while (rows_ready() == 0) {
      const ImageView more = next_rows(std::min(band_height_, rows_to_come()));
      if (more.height == 0) return done;
      push(more);
    }
    const std::uint32_t count = std::min(rows_ready(), rows.height - done);
    pull(rows_of(rows, done, count));
    done += count;
  }
  return rows.height;
}

void Resampler::write(const ImageView& rows, const std::function<void()>& drain) {
  for (std::uint32_t done = 0; done < rows.height; done += band_height_) {
    push(rows_of(rows, done, std::min(band_height_, rows.height - done)));
    if (rows_ready() != 0) drain();
  }
}

void Resampler::write(const ImageView& rows, const MutableImageView& output) {
  write(rows, [&] { pull(rows_of(output, pulled_, rows_ready())); });
}

}  // namespace jfif::dsp
