#include "dsp/plane_source.hpp"

#include "model/subsampling.hpp"
#include "simd/compiled_for.hpp"

namespace jfif::dsp {
namespace {

/// What the kernel `widen` does, for pixels of three bytes.
void widen_thirds(const ByteSamples& from, std::int16_t* JFIF_RESTRICT samples, std::size_t stride) {
  for (std::uint32_t y = 0; y < from.size.height; ++y) {
    const std::uint8_t* const bytes = from.row(y) + from.format.offset;
    for (std::size_t x = 0, width = from.size.width; x < width; ++x)
      samples[y * stride + x] = static_cast<std::int16_t>((bytes[3 * x] - 128) * sample_unit);
  }
}

/// Writes four bytes for each pixel, so `row` needs a byte to spare after the last.
void repeat_pixel(Bytes pixel, std::span<std::uint8_t> row) {
  const std::array<std::uint8_t, 4> bytes{pixel[0], pixel[1], pixel[2], pixel.back()};
  for (std::size_t at = 0; at + bytes.size() <= row.size(); at += pixel.size()) {
    std::memcpy(&row[at], bytes.data(), bytes.size());
  }
}

/// YCCK is the YCbCr of the inks, and CMYK pixels hold 255 less the ink (T.872 6.5.3).
void invert(std::span<std::int16_t> samples, int sum) {
  for (std::int16_t& sample : samples) sample = static_cast<std::int16_t>(sum - sample);
}

}  // namespace

void widen_padded(const Kernels& kernels, ByteSamples from, const Rectangle& area, std::int16_t* samples,
                  std::size_t stride) {
  assert(area.x < from.size.width);
  const std::uint32_t top = std::min(area.y, from.size.height - 1);
  from.top = from.row(top) + area.x * from.format.spacing;
  from.size = {std::min(area.width, from.size.width - area.x), std::min(area.height, from.size.height - top)};
  from.format.spacing == 3 ? compiled_for(kernels.isa, [&] { widen_thirds(from, samples, stride); })
                           : kernels.widen(from, samples, stride);
  const auto [width, height] = from.size;
  for (std::size_t y = 0; y < height && width < area.width; ++y) {
    std::fill_n(samples + y * stride + width, area.width - width, samples[y * stride + width - 1]);
  }
  for (std::size_t y = height; y < area.height; ++y) {
    std::copy_n(samples + (y - 1) * stride, area.width, samples + y * stride);
  }
}

void PixelsToPlanes::read(const Rectangle& area, Sampling sampling, const SamplePlanes& to) const {
  assert(area.y >= first_row_ && area.x < rows_.width && area.height % sampling.vertical == 0);
  const auto widen = [&](SampleFormat format, std::size_t component) {
    widen_padded(kernels_, {rows_.data, rows_.stride, {rows_.width, rows_.height}, format},
                 {area.x, area.y - first_row_, area.width, area.height}, to.tops[component], to.stride);
  };
  if (rows_.format == PixelFormat::gray) return widen({}, 0);

  split(area, sampling, to);
  if (rows_.format != PixelFormat::cmyk) return;

  widen({.spacing = 4, .offset = 3}, 3);
  for (std::uint32_t y = 0; y < area.height; ++y) {
    invert({to.row(0, y), area.width}, -sample_unit);
    for (std::size_t c = 1; c <= 2 && y < area.height / sampling.vertical; ++c) {
      invert({to.row(c, y), area.width / sampling.horizontal}, 0);
    }
  }
}

void PixelsToPlanes::split(const Rectangle& area, Sampling sampling, SamplePlanes to) const {
  const std::size_t pixel_size = bytes_per_pixel(rows_.format);
  const std::uint32_t top = std::min(area.y - first_row_, rows_.height - 1);
  ImageView pixels = rows_of(rows_, top, std::min(area.height, rows_.height - top));
  const std::uint32_t unit = split_unit(kernels_.isa) * sampling.horizontal;
  const std::uint32_t available = rows_.width - area.x;
  const std::uint32_t to_repeat = available < area.width ? 1 : 0;
  const std::uint32_t direct = std::min(round_up(area.width, unit), (available - to_repeat) / unit * unit);
  pixels.data += area.x * pixel_size;
  pixels.width = direct;
  kernels_.split_colour(pixels, area.height, sampling, to);
  if (direct >= area.width) return;

  // The rows' ends go through a copy, in which the last pixel repeats.
  const std::uint32_t rest = round_up(area.width - direct, unit);
  assert(rest <= SamplePlanes::row_unit && available > direct && available - direct <= rest);
  constexpr std::uint32_t rows_at_once = 16;
  std::array<std::uint8_t, rows_at_once * 4 * (SamplePlanes::row_unit + 1)> copy;
  const std::size_t stride = (rest + 1) * pixel_size;
  std::memset(copy.data(), 0, std::min(rows_at_once, area.height) * stride);
  const std::size_t real = (available - direct) * pixel_size;
  for (std::uint32_t first = 0; first < area.height; first += rows_at_once) {
    const std::uint32_t count = std::min(rows_at_once, area.height - first);
    for (std::uint32_t y = 0; y < count; ++y) {
      const std::uint8_t* from =
          pixels.row(std::min(first + y, pixels.height - 1)).data() + direct * pixel_size;
      const std::span row = std::span(copy).subspan(y * stride, stride);
      std::memcpy(row.data(), from, real);
      repeat_pixel({from + real - pixel_size, pixel_size},
                   row.subspan(real, std::max(real, (area.width - direct) * pixel_size) - real + 1));
    }
    const auto chroma = [&](std::size_t c) {
      return to.row(c, first / sampling.vertical) + direct / sampling.horizontal;
    };
    kernels_.split_colour({copy.data(), rest, count, static_cast<std::ptrdiff_t>(stride), pixels.format},
                          count, sampling, {{to.row(0, first) + direct, chroma(1), chroma(2)}, to.stride});
  }
}

ImageView PixelsToPlanes::rows_below(const Rectangle& area) const {
  const std::uint32_t first = std::min(area.y + area.height - first_row_, rows_.height);
  return rows_of(rows_, first, rows_.height - first);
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

ImageView YuvToPlanes::rows_below(const Rectangle& area) const {
  const ByteSamples& luma = components_[0];
  const ImageView all{luma.top, luma.size.width * static_cast<std::uint32_t>(luma.format.spacing),
                      luma.size.height, luma.stride, PixelFormat::gray};
  const std::uint32_t first = std::min(area.y + area.height, all.height);
  return rows_of(all, first, all.height - first);
}

}  // namespace jfif::dsp
