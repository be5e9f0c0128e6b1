#include "codec/fidelity.hpp"

#include <cmath>

#include "dsp/planes_to_pixels.hpp"

namespace jfif::codec {
namespace {

struct SquaredError {
  void add(int a, int b) {
    sum += static_cast<std::uint32_t>((a - b) * (a - b));
    ++count;
  }

  std::uint64_t sum = 0;
  std::uint64_t count = 0;
};

/// A gray file from colour pixels is measured against their luma (T.871 7).
void compare_row(Bytes source, PixelFormat format, Bytes decoded, std::size_t channels, SquaredError& total) {
  const std::size_t size = bytes_per_pixel(format);
  source = source.subspan(colour_offset(format));
  SquaredError error;
  if (channels == size) {
    for (std::size_t i = 0; i < source.size(); ++i) error.add(source[i], decoded[i]);
  } else if (channels == 1) {
    const std::size_t red = is_blue_first(format) ? 2 : 0;
    for (std::size_t x = 0; x < decoded.size(); ++x) {
      error.add(dsp::luma_of(source[x * size + red], source[x * size + 1], source[x * size + 2 - red]),
                decoded[x]);
    }
  } else {
    decoded = decoded.subspan(colour_offset(format));
    for (std::size_t at = 0; at < source.size(); at += size) {
      for (std::size_t i = at; i < at + 3; ++i) error.add(source[i], decoded[i]);
    }
  }
  total = {total.sum + error.sum, total.count + error.count};
}

SquaredError compare_pixels(dsp::BlocksToPlanes& planes, const Frame& frame, const ImageView& source,
                            Context& context) {
  constexpr std::uint32_t band_height = 128;
  const std::size_t channels = frame.components.size();
  dsp::PlanesToPixels pixels(planes, colour_space_of(frame), *context.engine.dsp, context.workspace);
  Band band({source.width, band_height}, channels == 1 ? PixelFormat::gray : source.format,
            context.workspace.buffers);
  SquaredError error;
  for (std::uint32_t top = 0; top < source.height; top += band_height) {
    const MutableImageView rows = band.top(std::min(band_height, source.height - top));
    pixels.read(rows);
    for (std::uint32_t y = 0; y < rows.height; ++y) {
      compare_row(source.row(top + y), source.format, rows.row(y), channels, error);
    }
  }
  return error;
}

SquaredError compare_planes(dsp::BlocksToPlanes& planes, const Frame& frame, const dsp::PlaneSource& source,
                            BufferPool& buffers) {
  const std::size_t stride =
      round_up(std::size_t{frame.mcus_across} * frame.mcu_width(), dsp::SamplePlanes::row_unit);
  const std::size_t plane_size = stride * frame.mcu_height();
  Buffer<std::int16_t> wanted(3 * plane_size, buffers);
  Buffer<std::uint8_t> decoded(3 * plane_size, buffers);
  MutablePlanes into{};
  for (std::size_t c = 0; c < frame.components.size(); ++c) {
    into[c] = {&decoded[c * plane_size], frame.components[c].width, frame.mcu_height(),
               static_cast<std::ptrdiff_t>(stride)};
  }
  SquaredError error;
  for (std::size_t mcu = 0; mcu < frame.mcu_count(); mcu += frame.mcus_across) {
    source.read(frame.area_of({mcu, frame.mcus_across}), frame.max_sampling,
                {{&wanted[0], &wanted[plane_size], &wanted[2 * plane_size]}, stride});
    const std::array<std::uint32_t, 3> rows =
        planes.copy_to(std::min(frame.mcu_height(), planes.rows_left()), into);
    for (std::size_t c = 0; c < frame.components.size(); ++c) {
      for (std::size_t y = 0; y < rows[c]; ++y) {
        for (std::size_t at = c * plane_size + y * stride, end = at + into[c].width; at < end; ++at) {
          error.add((wanted[at] + 128 * dsp::sample_unit + dsp::sample_unit / 2) / dsp::sample_unit,
                    decoded[at]);
        }
      }
    }
  }
  return error;
}

}  // namespace

double psnr_of(BlockSource& blocks, const Frame& frame, std::span<const ZigzagSteps> steps,
               const Original& original, Context& context) {
  using Use = dsp::PlaneLayout::Use;
  const dsp::PlaneLayout layout(frame, Scale::full, {0, 0, frame.width, frame.height},
                                original.pixels ? Use::pixels : Use::planes);
  dsp::BlocksToPlanes planes(frame, steps, layout, blocks, *context.engine.dsp, context.workspace);
  const auto [sum, count] = original.pixels
                                ? compare_pixels(planes, frame, *original.pixels, context)
                                : compare_planes(planes, frame, original.planes, context.workspace.buffers);
  return sum == 0 ? INFINITY
                  : 10 * std::log10(255.0 * 255.0 * static_cast<double>(count) / static_cast<double>(sum));
}

}  // namespace jfif::codec
