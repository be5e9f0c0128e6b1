// Encoding from YUV.
#include "base/text.hpp"
#include "context/arguments.hpp"
#include "encode/row_encoder.hpp"

namespace jfif::codec {
namespace {

void require_valid_yuv(const YuvView& view) {
  require(view.layout <= YuvLayout::yuyv && view.range <= YuvRange::video,
          "the layout or the range is unknown");
  const std::size_t count = dsp::components_in(view);
  require(count == 1 || view.layout == YuvLayout::yuyv || view.subsampling < Subsampling::automatic,
          "the planes' subsampling must be named");
  for (std::size_t c = 0; c < count; ++c) {
    const dsp::ByteSamples component = dsp::component_of(view, c);
    const std::uint64_t row_size = std::uint64_t{component.size.width} * component.format.spacing;
    try {
      require_valid_rows(component.top, component.stride, row_size, component.size.height);
    } catch (const Error& error) {
      throw Error(error.code(), text(std::array{"Y", "Cb", "Cr"}[c], ", in rows of ",
                                     counted(row_size, "byte"), ": ", error.what()));
    }
  }
}

/// `from` and `to` are in pixels, of which each of the component's samples covers `cover`.
Image resampled_plane(const dsp::ByteSamples& component, Sampling cover, Size from, Size to,
                      Context& context) {
  const dsp::Stretch across = dsp::Stretch::whole(from.width, to.width).in_plane(0, 1, cover.horizontal);
  const dsp::Stretch down = dsp::Stretch::whole(from.height, to.height).in_plane(0, 1, cover.vertical);
  Image plane(across.count, down.count, PixelFormat::gray);
  dsp::Resampler resampler(across, down, PixelFormat::gray, *context.engine.dsp, context.workspace);
  const std::uint32_t width = component.size.width;
  const auto [spacing, offset, range] = component.format;
  if (spacing == 1) {
    resampler.write({component.top, width, component.size.height, component.stride, PixelFormat::gray},
                    plane.view());
    return plane;
  }
  Band band({width, resampler.band_height()}, PixelFormat::gray, context.workspace.buffers);
  for (std::uint32_t top = 0; top < component.size.height; top += band.height()) {
    const MutableImageView rows = band.top(std::min(band.height(), component.size.height - top));
    for (std::uint32_t y = 0; y < rows.height; ++y) {
      const Bytes bytes(component.row(top + y), width * spacing);
      const std::span<std::uint8_t> samples = rows.row(y);
      for (std::size_t x = 0; x < width; ++x) samples[x] = bytes[x * spacing + offset];
    }
    resampler.write(rows, plane.view());
  }
  return plane;
}

}  // namespace

void encode_yuv(const YuvView& source, const EncodeOptions& options, const Sink& sink, Context& context) {
  const Size size{source.width, source.height};
  Shape shape(size, dsp::components_in(source) == 1 ? PixelFormat::gray : PixelFormat::rgb, options);
  require_valid_yuv(source);
  require(!options.target_ssimulacra2,
          "a SSIMULACRA 2 target needs pixels to measure against, not YUV planes");
  if (shape.components != 1) {
    shape.subsampling = source.layout == YuvLayout::yuyv ? Subsampling::s422 : source.subsampling;
  }
  context.workspace.begin(Execution::of(options), shape.work(size));

  YuvView view = source;
  YuvImage resized{.width = shape.size.width, .height = shape.size.height, .subsampling = shape.subsampling};
  if (shape.size != size) {
    for (std::size_t c = 0; c < shape.components; ++c) {
      resized.planes[c] =
          resampled_plane(dsp::component_of(source, c), c == 0 ? Sampling{} : dsp::sampling_of(source), size,
                          shape.size, context);
    }
    view = resized.view();
    view.range = source.range;
  }
  encode_whole({shape, dsp::YuvToPlanes(*context.engine.dsp, view, shape.components)}, options, sink,
               context);
}

}  // namespace jfif::codec
