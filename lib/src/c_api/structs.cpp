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

// Each set() gives an option the value of its member in C, unless that is zero.

template <class Option, class Number>
void set(Option& option, Number given) {
  if (given == 0) return;
  if constexpr (std::is_unsigned_v<Number> && !std::is_same_v<Option, bool>) {
    option = static_cast<Option>(std::min<std::uint64_t>(given, std::numeric_limits<Option>::max()));
  } else {
    option = static_cast<Option>(given);
  }
}

template <class Option, class Number>
void set(std::optional<Option>& option, Number given) {
  if (given != 0) set(option.emplace(), given);
}

void set(std::optional<bool>& option, std::int32_t given) {
  if (given != 0) option = given > 0;
}

void set(std::optional<Size>& option, jfif_size given) {
  if (const Size size{given.width, given.height}; size != Size{}) option = size;
}

void set(std::optional<Rectangle>& option, jfif_rectangle given) {
  if (const Rectangle area{given.x, given.y, given.width, given.height}; area != Rectangle{}) option = area;
}

void set_box(std::optional<Size>& option, jfif_size given) {
  if (given.width == 0 && given.height == 0) return;
  option = Size{given.width != 0 ? given.width : UINT32_MAX, given.height != 0 ? given.height : UINT32_MAX};
}

/// With the members that all who read a file have.
template <class Options, class Given>
Options reading_options(const Given& from) {
  Options options;
  set(options.strict, from.strict);
  set(options.limits.max_pixels, from.max_pixels);
  set(options.limits.max_scans, from.max_scans);
  set(options.limits.max_metadata_bytes, from.max_metadata);
  set(options.limits.max_memory_bytes, from.max_memory);
  options.threads = threads_from(from.threads);
  options.cancellation = from.cancellation;
  return options;
}

void set_stripping(auto& options, const auto& from) {
  set(options.strip, from.strip);
  set(options.keep_rights, from.keep_rights);
  set(options.strip_location, from.strip_location);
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
  auto options = reading_options<DecodeOptions>(from);
  if (from.format != 0) options.format = format_from(from.format);
  options.scale = static_cast<Scale>(std::max(from.scale, 1U));
  set(options.crop, from.crop);
  set(options.size, from.resize);
  set_box(options.fit, from.fit);
  set(options.orient, from.orient);
  set(options.orientation, from.orientation);
  set(options.draft, from.draft);
  set(options.fill, from.fill);
  if (from.bilinear != 0) options.filter = Resampling::bilinear;
  require(from.flip <= JFIF_FLIP_VERTICAL, "the flip is unknown");
  options.flip = static_cast<Flip>(from.flip);
  set(options.fail_on_damage, from.fail_on_damage);
  options.tables = file_of(from.tables, from.tables_size);
  return options;
}

EncodeOptions options_from(const jfif_encode_options* given) {
  const jfif_encode_options from = normalized(given);
  require(from.tune <= JFIF_TUNE_VISUAL, "the tuning is unknown");
  require(from.restart_interval <= UINT16_MAX && from.dpi <= UINT16_MAX,
          "the restart interval and the dpi end at 65535");
  Contents contents = contents_from(from.metadata);
  if (const auto dpi = static_cast<std::uint16_t>(from.dpi); dpi != 0) {
    contents.metadata.density = {DensityUnit::per_inch, dpi, dpi};
  }
  EncodeOptions options{.subsampling = subsampling_from(from.subsampling),
                        .tune = static_cast<Tune>(from.tune),
                        .metadata = std::move(contents.metadata),
                        .threads = threads_from(from.threads),
                        .attachments = std::move(contents.attachments),
                        .cancellation = from.cancellation};
  set(options.quality, from.quality);
  set(options.gray, from.gray);
  set(options.optimize, from.optimize);
  set(options.target_size, from.target_size);
  set(options.target_psnr, from.target_psnr);
  set(options.restart_interval, from.restart_interval);
  set(options.size, from.resize);
  set_box(options.fit, from.fit);
  set(options.progressive, from.progressive);
  set(options.target_ssimulacra2, from.target_ssimulacra2);
  set(options.max_memory_bytes, from.max_memory);
  return options;
}

TransformOptions options_from(const jfif_transform_options* given) {
  const jfif_transform_options from = normalized(given);
  require(from.rotation % 90 == 0 && from.rotation < 360 && from.flip <= JFIF_FLIP_VERTICAL,
          "the rotation or flip is unknown");
  auto options = reading_options<TransformOptions>(from);
  options.rotation = static_cast<Rotation>(from.rotation / 90);
  options.flip = static_cast<Flip>(from.flip);
  set(options.gray, from.gray);
  set(options.auto_orient, from.auto_orient);
  set(options.trim, from.trim);
  set(options.crop, from.crop);
  set(options.optimize, from.optimize);
  set_stripping(options, from);
  set(options.progressive, from.progressive);
  options.tables = file_of(from.tables, from.tables_size);
  return options;
}

OptimizeOptions options_from(const jfif_optimize_options* given) {
  const jfif_optimize_options from = normalized(given);
  auto options = reading_options<OptimizeOptions>(from);
  set(options.progressive, from.progressive);
  set_stripping(options, from);
  set(options.target_ssimulacra2, from.target_ssimulacra2);
  set(options.auto_orient, from.auto_orient);
  return options;
}

ReencodeOptions options_from(const jfif_reencode_options* given) {
  const jfif_reencode_options from = normalized(given);
  ReencodeOptions options{options_from(from.decoding), options_from(from.encoding)};
  set_stripping(options, from);
  set(options.convert_cmyk, from.convert_cmyk);
  return options;
}

PixelFormat format_for(const Header& header, const DecodeOptions& options) {
  return options.format.value_or(header.colour_space == ColourSpace::gray ? PixelFormat::gray
                                                                          : PixelFormat::rgb);
}

jfif_header header_for(const Header& header) {
  const auto size_for = [](Size size) { return jfif_size{size.width, size.height}; };
  const auto& [y, cb, cr] = header.plane_sizes;
  return {
      .size = sizeof(jfif_header),
      .width = header.width,
      .height = header.height,
      .components = static_cast<std::uint32_t>(header.components),
      .progressive = header.progressive ? 1U : 0U,
      .orientation = static_cast<std::uint32_t>(header.orientation),
      .reserved = 0,
      .colour_space = static_cast<std::uint32_t>(header.colour_space),
      .subsampling =
          subsampling_numbers[static_cast<std::size_t>(header.subsampling.value_or(Subsampling::automatic))],
      .stored_size = size_for(header.stored_size),
      .plane_sizes = {size_for(y), size_for(cb), size_for(cr)},
      .precision = static_cast<std::uint32_t>(header.precision),
      .arithmetic = header.arithmetic ? 1U : 0U,
      .lossless = header.lossless ? 1U : 0U};
}

jfif_image image_for(const MutableImageView& view) {
  return {view.data, view.width, view.height, view.stride,
          JFIF_GRAY + static_cast<std::uint32_t>(view.format)};
}

}  // namespace jfif::c_api
