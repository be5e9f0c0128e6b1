#include "dsp/plane_source.hpp"

#include "model/subsampling.hpp"

namespace jfif::dsp {
namespace {

/// Reads an area of a component. Past its edges, the last column and row repeat.
void widen_padded(const Kernels& kernels, ByteSamples from, const Rectangle& area, std::int16_t* samples,
                  std::size_t stride) {
  assert(area.x < from.size.width);
  const std::uint32_t top = std::min(area.y, from.size.height - 1);
  from.top = from.row(top) + area.x * from.format.spacing;
  from.size = {std::min(area.width, from.size.width - area.x), std::min(area.height, from.size.height - top)};
  kernels.widen(from, samples, stride);
  const auto [width, height] = from.size;
  for (std::size_t y = 0; y < height && width < area.width; ++y) {
    std::fill_n(samples + y * stride + width, area.width - width, samples[y * stride + width - 1]);
  }
  for (std::size_t y = height; y < area.height; ++y) {
    std::copy_n(samples + (y - 1) * stride, area.width, samples + y * stride);
  }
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
  const auto widen = [&](SampleFormat format, std::size_t component) {
    widen_padded(kernels_, {rows_.data, rows_.stride, {rows_.width, rows_.height}, format},
                 {area.x, area.y - first_row_, area.width, area.height}, to.tops[component], to.stride);
  };
  if (rows_.format == PixelFormat::gray) return widen({}, 0);

  const std::uint32_t down = sampling.vertical;
  for (std::uint32_t row = 0, y = 0; y < area.height; ++row, y += down) {
    split({{pixels_at(y), pixels_at(y + down - 1)},
           {to.row(0, y), to.row(0, y + down - 1)},
           to.row(1, row),
           to.row(2, row)},
          sampling, available, area.width);
  }
  if (rows_.format != PixelFormat::cmyk) return;

  widen({.spacing = 4, .offset = 3}, 3);
  for (std::uint32_t y = 0; y < area.height; ++y) {
    invert({to.row(0, y), area.width}, -sample_unit);
    for (std::size_t c = 1; c <= 2 && y < area.height / down; ++c) {
      invert({to.row(c, y), area.width / sampling.horizontal}, 0);
    }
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

std::size_t components_in(const YuvView& view) {
  return view.layout == YuvLayout::planar && view.planes[1] == nullptr && view.planes[2] == nullptr ? 1 : 3;
}

Sampling sampling_of(const YuvView& view) {
  if (components_in(view) == 1) return {};
  return luma_sampling(view.layout == YuvLayout::yuyv ? Subsampling::s422 : view.subsampling);
}

ByteSamples component_of(const YuvView& view, std::size_t index) {
  const bool is_chroma = index != 0;
  const auto [across, down] = is_chroma ? sampling_of(view) : Sampling{};
  std::size_t plane = index;
  SampleFormat format;
  if (view.layout == YuvLayout::nv12 && is_chroma) {
    plane = 1;
    format = {.spacing = 2, .offset = index - 1};
  } else if (view.layout == YuvLayout::yuyv) {
    plane = 0;
    format = is_chroma ? SampleFormat{.spacing = 4, .offset = 2 * index - 1} : SampleFormat{.spacing = 2};
  }
  if (view.range == YuvRange::video) {
    format.range = is_chroma ? SampleRange::video_chroma : SampleRange::video_luma;
  }
  return {view.planes[plane],
          view.strides[plane],
          {ceil_div(view.width, across), ceil_div(view.height, down)},
          format};
}

YuvToPlanes::YuvToPlanes(const Kernels& kernels, const YuvView& view, std::size_t components)
    : kernels_(kernels), sampling_(components == 1 ? Sampling{} : sampling_of(view)), count_(components) {
  for (std::size_t c = 0; c < count_; ++c) components_[c] = component_of(view, c);
}

void YuvToPlanes::read(const Rectangle& area, Sampling sampling, const SamplePlanes& to) const {
  assert(sampling == sampling_);
  const auto [across, down] = sampling;
  const Rectangle of_chroma{area.x / across, area.y / down, area.width / across, area.height / down};
  for (std::size_t c = 0; c < count_; ++c) {
    widen_padded(kernels_, components_[c], c == 0 ? area : of_chroma, to.tops[c], to.stride);
  }
}

std::span<const ByteSamples> YuvToPlanes::plain_bytes() const {
  const SampleFormat format = components_[count_ - 1].format;
  return std::span(components_).first(format.spacing == 1 && format.range == SampleRange::full ? count_ : 0);
}

}  // namespace jfif::dsp
