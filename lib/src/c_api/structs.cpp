#include "c_api/structs.hpp"

#include <limits>

#include "c_api/items.hpp"

namespace jfif::c_api {
namespace {

constexpr std::array<std::uint32_t, 6> subsampling_numbers{444, 422, 440,
                                                           420, 411, 0};  // In the enum's order.

Subsampling subsampling_from(std::uint32_t number) {
  const auto index = std::ranges::find(subsampling_numbers, number) - subsampling_numbers.begin();
  require(index != std::ssize(subsampling_numbers), "the subsampling is unknown");
  return static_cast<Subsampling>(index);
}

PixelFormat format_from(std::uint32_t format) {
  require(format >= JFIF_GRAY && format <= JFIF_ABGR, "the pixel format is unknown");
  return static_cast<PixelFormat>(format - JFIF_GRAY);
}

std::optional<double> target_from(double target) {
  return target != 0 ? std::optional(target) : std::nullopt;
}

std::optional<Size> size_from(jfif_size given) {
  const Size size{given.width, given.height};
  return size != Size{} ? std::optional(size) : std::nullopt;
}

std::optional<Size> box_from(jfif_size given) {
  if (!size_from(given)) return std::nullopt;
  return Size{given.width != 0 ? given.width : UINT32_MAX, given.height != 0 ? given.height : UINT32_MAX};
}

std::optional<Rectangle> crop_from(const jfif_rectangle& given) {
  const Rectangle crop{given.x, given.y, given.width, given.height};
  return crop != Rectangle{} ? std::optional(crop) : std::nullopt;
}

template <class Number>
Number at_most_all(std::uint64_t value) {
  return static_cast<Number>(std::min<std::uint64_t>(value, std::numeric_limits<Number>::max()));
}

template <class Options>
Limits limits_from(const Options& from) {
  Limits limits;
  if (from.max_pixels != 0) limits.max_pixels = from.max_pixels;
  if (from.max_scans != 0) limits.max_scans = at_most_all<std::uint32_t>(from.max_scans);
  if (from.max_metadata != 0) limits.max_metadata_bytes = at_most_all<std::size_t>(from.max_metadata);
  if (from.max_memory != 0) limits.max_memory_bytes = from.max_memory;
  return limits;
}

}  // namespace

unsigned threads_from(std::int32_t threads) {
  return threads < 0 ? 0 : static_cast<unsigned>(std::max(threads, 1));
}

MutableImageView view_of(const jfif_image* image) {
  require(image != nullptr, "the image is null");
  return {image->pixels, image->width, image->height, image->stride, format_from(image->format)};
}

Bytes file_of(const std::uint8_t* file, std::size_t size) {
  require(file != nullptr || size == 0, "the file is null");
  return {file, size};
}

YuvView view_of(const jfif_yuv* yuv) {
  require(yuv != nullptr, "the picture is null");
  require(yuv->layout <= JFIF_YUYV, "the layout is unknown");
  return {yuv->width,
          yuv->height,
          std::to_array(yuv->planes),
          std::to_array(yuv->strides),
          yuv->subsampling == 0 ? Subsampling::s420 : subsampling_from(yuv->subsampling),
          static_cast<YuvLayout>(yuv->layout),
          yuv->video_range != 0 ? YuvRange::video : YuvRange::full};
}

MutablePlanes planes_of(const jfif_plane* planes) {
  require(planes != nullptr, "the planes are null");
  MutablePlanes result;
  std::ranges::transform(std::span(planes, result.size()), result.begin(), [](const jfif_plane& plane) {
    return MutablePlane{plane.samples, plane.width, plane.height, plane.stride};
  });
  return result;
}

DecodeOptions options_from(const jfif_decode_options* given) {
  const jfif_decode_options from = normalized(given);
  require(from.scale <= 8, "the scale must be 1, 2, 4 or 8");
  DecodeOptions options{.scale = static_cast<Scale>(std::max(from.scale, 1U)),
                        .strict = from.strict != 0,
                        .limits = limits_from(from),
                        .threads = threads_from(from.threads),
                        .crop = crop_from(from.crop),
                        .size = size_from(from.resize),
                        .fit = box_from(from.fit),
                        .orient = from.orient != 0};
  if (from.format != 0) options.format = format_from(from.format);
  if (from.draft != 0) options.draft = from.draft > 0;
  if (from.orientation != 0) options.orientation = at_most_all<int>(from.orientation);
  return options;
}

EncodeOptions options_from(const jfif_encode_options* given) {
  const jfif_encode_options from = normalized(given);
  require(from.tune <= JFIF_TUNE_VISUAL, "the tuning is unknown");
  require(from.restart_interval <= UINT16_MAX && from.dpi <= UINT16_MAX,
          "the restart interval and the dpi end at 65535");
  Contents contents = contents_from(from.metadata);
  EncodeOptions options{.subsampling = subsampling_from(from.subsampling),
                        .gray = from.gray != 0,
                        .optimize = from.optimize != 0,
                        .tune = static_cast<Tune>(from.tune),
                        .target_psnr = target_from(from.target_psnr),
                        .restart_interval = static_cast<std::uint16_t>(from.restart_interval),
                        .metadata = std::move(contents.metadata),
                        .threads = threads_from(from.threads),
                        .attachments = std::move(contents.attachments),
                        .size = size_from(from.resize),
                        .fit = box_from(from.fit),
                        .progressive = from.progressive != 0,
                        .target_ssimulacra2 = target_from(from.target_ssimulacra2)};
  if (from.quality != 0) options.quality = from.quality;
  if (from.target_size != 0) options.target_size = at_most_all<std::size_t>(from.target_size);
  if (const auto dpi = static_cast<std::uint16_t>(from.dpi); dpi != 0) {
    options.metadata.density = {DensityUnit::per_inch, dpi, dpi};
  }
  return options;
}

TransformOptions options_from(const jfif_transform_options* given) {
  const jfif_transform_options from = normalized(given);
  require(from.rotation % 90 == 0 && from.rotation < 360 && from.flip <= JFIF_FLIP_VERTICAL,
          "the rotation or flip is unknown");
  return {.gray = from.gray != 0,
          .auto_orient = from.auto_orient != 0,
          .rotation = static_cast<Rotation>(from.rotation / 90),
          .flip = static_cast<Flip>(from.flip),
          .trim = from.trim != 0,
          .crop = crop_from(from.crop),
          .optimize = from.optimize != 0,
          .strip = from.strip != 0,
          .strict = from.strict != 0,
          .limits = limits_from(from),
          .threads = threads_from(from.threads),
          .progressive = from.progressive != 0};
}

OptimizeOptions options_from(const jfif_optimize_options* given) {
  const jfif_optimize_options from = normalized(given);
  return {.progressive = from.progressive != 0 ? std::optional(from.progressive > 0) : std::nullopt,
          .strip = from.strip != 0,
          .strict = from.strict != 0,
          .limits = limits_from(from),
          .threads = threads_from(from.threads),
          .target_ssimulacra2 = target_from(from.target_ssimulacra2)};
}

jfif_header header_for(const Header& header) {
  const auto size_for = [](Size size) { return jfif_size{size.width, size.height}; };
  const auto colour_space = static_cast<std::uint32_t>(header.colour_space);
  const auto& [y, cb, cr] = header.plane_sizes;
  return {
      .size = sizeof(jfif_header),
      .width = header.width,
      .height = header.height,
      .components = std::array{1U, 3U, 3U, 4U, 4U}[colour_space],
      .progressive = header.progressive ? 1U : 0U,
      .orientation = static_cast<std::uint32_t>(header.orientation),
      .reserved = 0,
      .colour_space = colour_space,
      .subsampling =
          subsampling_numbers[static_cast<std::size_t>(header.subsampling.value_or(Subsampling::automatic))],
      .stored_size = size_for(header.stored_size),
      .plane_sizes = {size_for(y), size_for(cb), size_for(cr)}};
}

jfif_image image_for(const MutableImageView& view) {
  return {view.data, view.width, view.height, view.stride,
          JFIF_GRAY + static_cast<std::uint32_t>(view.format)};
}

}  // namespace jfif::c_api
