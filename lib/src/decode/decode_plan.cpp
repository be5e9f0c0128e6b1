#include "decode/decode_plan.hpp"

#include "base/bytes.hpp"
#include "base/text.hpp"
#include "context/arguments.hpp"
#include "metadata/exif.hpp"

namespace jfif::codec {
namespace {

/// A scaled DCT averages squares of pixels, which lets fine patterns through as coarse ones. The filter
/// removes most of those if it still has this ratio to go. But colours are then clipped after they are
/// averaged and not before, which no ratio mends, and which shows in graphics.
constexpr std::uint32_t least_ratio_after_dct = 4;

/// By how much more than `divisor` the DCT may shrink.
std::uint32_t further_divisor(std::uint32_t divisor, Size from, Size to) {
  const std::uint32_t ratio = std::min(from.width / to.width, from.height / to.height);
  return std::clamp(std::bit_floor(ratio / least_ratio_after_dct), 1U, 8 / divisor);
}

dsp::Stretch stretch_of(std::uint32_t first, std::uint32_t length, std::uint32_t divisor, std::uint32_t count,
                        Resampling filter) {
  return {static_cast<double>(first % divisor) / divisor,
          static_cast<double>(first % divisor + length) / divisor, count, 0, filter};
}

}  // namespace

DecodePlan::DecodePlan(Size picture, Bytes exif, const DecodeOptions& options) {
  const auto divisor = static_cast<std::uint32_t>(options.scale);
  require(std::has_single_bit(divisor) && divisor <= 8, "the scale must be 1, 1/2, 1/4 or 1/8");
  const int orientation = options.orientation.value_or(options.orient ? metadata::orientation_in(exif) : 1);
  require_valid_orientation(orientation);
  require(options.filter <= Resampling::bilinear && options.flip <= Flip::vertical,
          "the filter or flip is unknown");
  turn = Turn::undoing(orientation);

  const Size whole = turn.applied_to({ceil_div(picture.width, divisor), ceil_div(picture.height, divisor)});
  Rectangle crop = options.crop.value_or(Rectangle{0, 0, whole.width, whole.height});
  require_within(crop, whole);
  Size result{crop.width, crop.height};
  if (options.fill) {
    require(!options.size, "there can be a size or a box to fill, but not both");
    const Rectangle centre = filling(result, *options.fill);
    crop = {crop.x + centre.x, crop.y + centre.y, centre.width, centre.height};
    result = resized(result, options.fill, {});
  }
  result = resized(result, options.size, options.fit);
  if (std::uint64_t{result.width} * result.height > options.limits.max_pixels) {
    throw Error(ErrorCode::limit_exceeded,
                text("the ", spell(whole), " picture would become ", spell(result), ", over the limit of ",
                     options.limits.max_pixels, " pixels"),
                0, "too-many-pixels");
  }

  const Rectangle part = turn.origin_of(crop, whole);
  const Size size = turn.applied_to(result);
  std::uint32_t further = further_divisor(divisor, {part.width, part.height}, size);
  // Whoever asks for Pillow's bilinear filter wants its very pixels.
  if (further != 1 &&
      !options.draft.value_or(options.filter == Resampling::lanczos && metadata::records_exposure(exif))) {
    further = 1;
  }
  scale = static_cast<Scale>(divisor * further);
  across = stretch_of(part.x, part.width, further, size.width, options.filter);
  down = stretch_of(part.y, part.height, further, size.height, options.filter);
  area = {part.x / further, part.y / further, across.length(), down.length()};
  resamples = size != Size{part.width, part.height};
  turn = turn.then(Turn::flipping(options.flip));
  shown = turn.applied_to(
      {part.x * divisor, part.y * divisor, std::min(part.width * divisor, picture.width - part.x * divisor),
       std::min(part.height * divisor, picture.height - part.y * divisor)},
      picture);
}

}  // namespace jfif::codec
