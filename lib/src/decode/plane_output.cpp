#include "decode/plane_output.hpp"

#include "context/arguments.hpp"
#include "decode/deep_output.hpp"
#include "dsp/resampler.hpp"

namespace jfif::codec {
namespace {

bool has_planes(const FileReader& file) {
  const ColourSpace colours = file.syntax().colour_space();
  return colours == ColourSpace::gray || colours == ColourSpace::ycbcr;
}

/// The fewest pixels, across and down, after which every plane starts a new sample.
Size sample_grid(const Frame& frame) {
  const Sampling common = frame.common_sampling();
  return {frame.max_sampling.horizontal / common.horizontal, frame.max_sampling.vertical / common.vertical};
}

MutableImageView as_gray(const MutablePlane& plane) {
  return {plane.data, plane.width, plane.height, plane.stride, PixelFormat::gray};
}

/// Returns how many of the planes are to be decoded into.
std::size_t check_destination(const MutablePlanes& planes, const std::array<Size, 3>& sizes) {
  require((planes[1].data == nullptr) == (planes[2].data == nullptr),
          "there must be both chroma planes or neither");
  const std::size_t given = planes[1].data != nullptr ? 3 : 1;
  for (std::size_t c = 0; c < given; ++c) {
    require_valid(as_gray(planes[c]));
    if (const Size size{planes[c].width, planes[c].height}; size != sizes[c] && sizes[c] != Size{}) {
      throw wrong_size(text("plane ", c), size, sizes[c]);
    }
  }
  return sizes[1] != Size{} ? given : 1;
}

dsp::BlocksToPlanes planes_under(const Rectangle& area, Scale scale, FileReader& file) {
  const dsp::PlaneLayout layout(file.frame(), scale, area, dsp::PlaneLayout::Use::planes);
  file.want(layout);
  if (!file.streams_blocks()) file.read_to_end();
  return file.planes(layout);
}

void resample_planes(FileReader& file, const DecodePlan& plan, std::span<const MutablePlane> destination,
                     Context& context) {
  const Frame& frame = file.frame();
  const Size grid = sample_grid(frame);
  const std::uint32_t left = plan.area.x % grid.width;
  const std::uint32_t top = plan.area.y % grid.height;
  const Rectangle area{plan.area.x - left, plan.area.y - top, plan.area.width + left, plan.area.height + top};
  dsp::BlocksToPlanes planes = planes_under(area, plan.scale, file);

  const std::uint32_t band_height =
      dsp::resample_unit * grid.height * context.workspace.band_height(dsp::resample_unit * area.width);
  std::array<std::optional<dsp::Resampler>, 3> resamplers;
  std::array<std::optional<Band>, 3> bands;
  MutablePlanes into_bands{};
  std::array<Size, 3> skipped{};  // The samples before each plane's stretch.
  for (std::size_t c = 0; c < destination.size(); ++c) {
    const Sampling sampling = frame.components[c].sampling;
    dsp::Stretch across = plan.across.in_plane(left, sampling.horizontal, frame.max_sampling.horizontal);
    dsp::Stretch down = plan.down.in_plane(top, sampling.vertical, frame.max_sampling.vertical);
    skipped[c] = {across.drop_start(), down.drop_start()};
    file.budget().claim(dsp::Resampler::memory_for(across, down, PixelFormat::gray), "resizing");
    resamplers[c].emplace(across, down, PixelFormat::gray, *context.engine.dsp, context.workspace);
    const MutableImageView band = bands[c]
                                      .emplace(Size{skipped[c].width + across.length(), band_height},
                                               PixelFormat::gray, context.workspace.buffers)
                                      .top(band_height);
    into_bands[c] = {band.data, band.width, band.height, band.stride};
  }
  while (planes.rows_left() != 0) {
    const std::array<std::uint32_t, 3> counts =
        planes.copy_to(std::min(band_height, planes.rows_left()), into_bands);
    for (std::size_t c = 0; c < destination.size(); ++c) {
      const std::uint32_t first = std::exchange(skipped[c].height, 0);
      ImageView rows = rows_of(bands[c]->top(counts[c]), first,
                               std::min(counts[c] - first, resamplers[c]->rows_to_come()));
      rows.data += skipped[c].width;
      rows.width -= skipped[c].width;
      resamplers[c]->write(rows, as_gray(destination[c]));
    }
  }
}

void narrow_planes(FileReader& file, const DecodePlan& plan, std::span<const MutablePlane> destination,
                   Context& context) {
  file.keep_all();
  file.read_to_end();
  const std::vector<Image16> planes = DeepOutput(file, plan, file.budget(), context).read_planes();
  for (std::size_t c = 0; c < destination.size(); ++c) {
    for (std::uint32_t y = 0; y < planes[c].height; ++y) {
      narrow(planes[c].row(y).data(), file.precision(), as_gray(destination[c]).row(y));
    }
  }
}

}  // namespace

std::array<Size, 3> plane_sizes(const FileReader& file, const DecodePlan& plan) {
  std::array<Size, 3> sizes{};
  const Frame& frame = file.frame();
  for (std::size_t c = 0; has_planes(file) && c < frame.components.size(); ++c) {
    sizes[c] = frame.samples_for({plan.across.count, plan.down.count}, frame.components[c].sampling);
  }
  return sizes;
}

void require_planes(const FileReader& file, const DecodePlan& plan) {
  if (!has_planes(file)) {
    throw Error(ErrorCode::invalid_argument, "the file holds neither gray nor YCbCr, so it has no YUV planes",
                0, "no-luma");
  }
  require_unturned(plan);
}

void require_unturned(const DecodePlan& plan) {
  require(plan.turn == Turn{}, "planes cannot be turned; transform() can turn the file first");
}

void read_planes(FileReader& file, const DecodePlan& plan, const MutablePlanes& destination,
                 Context& context) {
  const std::size_t count = check_destination(destination, plane_sizes(file, plan));
  const Size grid = sample_grid(file.frame());
  if (file.is_deep()) {
    narrow_planes(file, plan, std::span(destination).first(count), context);
  } else if (plan.resamples || plan.area.x % grid.width != 0 || plan.area.y % grid.height != 0) {
    resample_planes(file, plan, std::span(destination).first(count), context);
  } else {
    planes_under(plan.area, plan.scale, file).copy_to(plan.area.height, destination);
  }
  for (const MutablePlane& neutral : std::span(destination).subspan(count)) {
    for (std::uint32_t y = 0; neutral.data != nullptr && y < neutral.height; ++y) {
      std::ranges::fill(as_gray(neutral).row(y), 128);
    }
  }
}

}  // namespace jfif::codec
