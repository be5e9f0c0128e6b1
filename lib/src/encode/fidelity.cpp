#include "encode/fidelity.hpp"

#include "dsp/planes_to_pixels.hpp"
#include "metric/psnr.hpp"
#include "metric/ssimulacra2.hpp"

namespace jfif::codec {
namespace {

using metric::SquaredError;

/// A gray file from colour pixels is measured against their luma (T.871 7).
std::uint8_t luma_at(Bytes colours, PixelFormat format, std::size_t x) {
  const Bytes pixel = colours.subspan(x * bytes_per_pixel(format), 3);
  const std::size_t red = is_blue_first(format) ? 2 : 0;
  return static_cast<std::uint8_t>(dsp::luma_of(pixel[red], pixel[1], pixel[2 - red]));
}

void copy_luma(const ImageView& source, const MutableImageView& luma, const Workspace& workspace) {
  for (std::uint32_t y = 0; y < source.height; ++y) {
    workspace.throw_if_cancelled();
    const Bytes colours = source.row(y).subspan(colour_offset(source.format));
    const std::span<std::uint8_t> row = luma.row(y);
    for (std::size_t x = 0; x < row.size(); ++x) row[x] = luma_at(colours, source.format, x);
  }
}

void compare_row(Bytes source, PixelFormat format, Bytes decoded, std::size_t channels, SquaredError& total) {
  const std::size_t size = bytes_per_pixel(format);
  source = source.subspan(colour_offset(format));
  SquaredError error;
  if (channels == size) {
    for (std::size_t i = 0; i < source.size(); ++i) error.add(source[i], decoded[i]);
  } else if (channels == 1) {
    for (std::size_t x = 0; x < decoded.size(); ++x) error.add(luma_at(source, format, x), decoded[x]);
  } else {
    decoded = decoded.subspan(colour_offset(format));
    for (std::size_t at = 0; at < source.size(); at += size) {
      for (std::size_t i = at; i < at + 3; ++i) error.add(source[i], decoded[i]);
    }
  }
  total.add(error);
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
  return (original.pixels ? compare_pixels(planes, frame, *original.pixels, context)
                          : compare_planes(planes, frame, original.planes, context.workspace.buffers))
      .psnr();
}

double ssimulacra2_of(BlockSource& blocks, const Frame& frame, std::span<const ZigzagSteps> steps,
                      const ImageView& original, Context& context) {
  Workspace& workspace = context.workspace;
  const Size size{frame.width, frame.height};
  const PixelFormat format = natural_format(colour_space_of(frame));
  const dsp::PlaneLayout layout(frame, Scale::full, {0, 0, size.width, size.height},
                                dsp::PlaneLayout::Use::pixels);
  dsp::BlocksToPlanes planes(frame, steps, layout, blocks, *context.engine.dsp, workspace);
  Band decoded(size, format, workspace.buffers);
  dsp::PlanesToPixels(planes, colour_space_of(frame), *context.engine.dsp, workspace)
      .read(decoded.top(size.height));

  std::optional<Band> luma;
  if (format == PixelFormat::gray && original.format != format) {
    copy_luma(original, luma.emplace(size, format, workspace.buffers).top(size.height), workspace);
  }
  return metric::ssimulacra2(luma ? luma->top(size.height) : original, decoded.top(size.height),
                             *context.engine.metric, workspace);
}

}  // namespace jfif::codec
