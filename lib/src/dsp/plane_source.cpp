#include "dsp/plane_source.hpp"

#include "model/subsampling.hpp"

namespace jfif::dsp {
namespace {

/// Reads `needed` samples of a row that has `available`, and repeats the last.
void widen_padded(const Kernels& kernels, const std::uint8_t* bytes, SampleFormat format,
                  std::size_t available, std::size_t needed, std::int16_t* samples) {
  assert(available != 0);
  const std::size_t count = std::min(available, needed);
  kernels.widen(bytes, format, count, samples);
  std::fill(samples + count, samples + needed, samples[count - 1]);
}

/// YCCK is the YCbCr of the inks, and CMYK pixels hold 255 less the ink (T.872 6.5.3).
void invert(std::span<std::int16_t> samples, int sum) {
  for (std::int16_t& sample : samples) sample = static_cast<std::int16_t>(sum - sample);
}

}  // namespace

void PixelsToPlanes::read(const Rectangle& area, Sampling sampling, const SamplePlanes& to) const {
  assert(area.y >= first_row_ && area.x < rows_.width && area.height % sampling.vertical == 0);
  const std::size_t available = rows_.width - area.x;
  const auto pixels_at = [&](std::uint32_t y) {
    return &rows_.row(
        std::min(area.y + y - first_row_, rows_.height - 1))[area.x * bytes_per_pixel(rows_.format)];
  };
  if (rows_.format == PixelFormat::gray) {
    for (std::uint32_t y = 0; y < area.height; ++y)
      widen_padded(kernels_, pixels_at(y), {}, available, area.width, to.row(0, y));
    return;
  }
  const std::uint32_t down = sampling.vertical;
  for (std::uint32_t row = 0, y = 0; y < area.height; ++row, y += down) {
    split({{pixels_at(y), pixels_at(y + down - 1)},
           {to.row(0, y), to.row(0, y + down - 1)},
           to.row(1, row),
           to.row(2, row)},
          sampling, available, area.width);
  }
  for (std::uint32_t y = 0; rows_.format == PixelFormat::cmyk && y < area.height; ++y) {
    widen_padded(kernels_, pixels_at(y), {.spacing = 4, .offset = 3}, available, area.width, to.row(3, y));
    invert({to.row(0, y), area.width}, -sample_unit);
    for (std::size_t c = 1; c <= 2 && y < area.height / down; ++c)
      invert({to.row(c, y), area.width / sampling.horizontal}, 0);
  }
}

void PixelsToPlanes::split(SplitRows rows, Sampling sampling, std::size_t available,
                           std::size_t needed) const {
  const std::size_t direct = std::min(round_up(needed, split_unit), available / split_unit * split_unit);
  kernels_.split_colour(rows, direct, rows_.format, sampling);
  if (direct >= needed) return;

  // The row's end goes through a copy, in which the last pixel repeats to the end of the MCU.
  assert(needed - direct <= split_unit && available > direct);
  const std::size_t pixel_size = bytes_per_pixel(rows_.format);
  const std::size_t real = (available - direct) * pixel_size;
  std::array<std::array<std::uint8_t, 4 * split_unit>, 2> copies{};
  for (std::size_t i = 0; i < sampling.vertical; ++i) {
    auto& copy = copies[i];
    std::memcpy(copy.data(), rows.pixels[i] + direct * pixel_size, real);
    for (std::size_t at = real; at < (needed - direct) * pixel_size; ++at) copy[at] = copy[at - pixel_size];
    rows.pixels[i] = copy.data();
    rows.y[i] += direct;
  }
  rows.cb += direct / sampling.horizontal;
  rows.cr += direct / sampling.horizontal;
  kernels_.split_colour(rows, split_unit, rows_.format, sampling);
}

Sampling YuvComponent::sampling_of(const YuvView& view) {
  if (count_in(view) == 1) return {};
  return luma_sampling(view.layout == YuvLayout::yuyv ? Subsampling::s422 : view.subsampling);
}

YuvComponent::YuvComponent(const YuvView& view, std::size_t index) : size{view.width, view.height} {
  const bool is_chroma = index != 0;
  const auto [across, down] = sampling_of(view);
  if (is_chroma) size = {ceil_div(size.width, across), ceil_div(size.height, down)};
  std::size_t plane = index;
  if (view.layout == YuvLayout::nv12 && is_chroma) {
    plane = 1;
    format = {.spacing = 2, .offset = index - 1};
  } else if (view.layout == YuvLayout::yuyv) {
    plane = 0;
    format = is_chroma ? SampleFormat{.spacing = 4, .offset = 2 * index - 1} : SampleFormat{.spacing = 2};
  }
  if (view.range == YuvRange::video)
    format.range = is_chroma ? SampleRange::video_chroma : SampleRange::video_luma;
  top = view.planes[plane];
  stride = view.strides[plane];
}

YuvToPlanes::YuvToPlanes(const Kernels& kernels, const YuvView& view, std::size_t components)
    : kernels_(kernels),
      sampling_(components == 1 ? Sampling{} : YuvComponent::sampling_of(view)),
      count_(components) {
  for (std::size_t c = 0; c < count_; ++c) components_[c] = {view, c};
}

void YuvToPlanes::read(const Rectangle& area, Sampling sampling, const SamplePlanes& to) const {
  assert(sampling == sampling_);
  for (std::size_t c = 0; c < count_; ++c) {
    const YuvComponent& component = components_[c];
    const auto [across, down] = c == 0 ? Sampling{} : sampling;
    const Rectangle own{area.x / across, area.y / down, area.width / across, area.height / down};
    for (std::uint32_t y = 0; y < own.height; ++y) {
      widen_padded(kernels_, component.group(own.x, std::min(own.y + y, component.size.height - 1)),
                   component.format, component.size.width - own.x, own.width, to.row(c, y));
    }
  }
}

}  // namespace jfif::dsp
