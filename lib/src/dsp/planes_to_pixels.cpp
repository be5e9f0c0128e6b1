#include "dsp/planes_to_pixels.hpp"

#include "simd/compiled_for.hpp"

namespace jfif::dsp {
namespace {

/// Two rows of RGB.
constexpr std::size_t slow_rows = 6;

/// So much of each component stays in the first-level cache between upsampling and colour conversion.
constexpr std::size_t bytes_at_once = 4096;

/// Upsampling part of a row starts and ends up to this many pixels outside it, both sides together.
constexpr std::size_t overhang = 4;

/// Samples of a CMYK file are inverted, as Adobe writes them, so each ink simply scales with black's.
std::uint8_t under_black(int ink, int black) {
  return static_cast<std::uint8_t>((ink * black + 127) / 255);
}

void double_samples(const std::uint8_t* JFIF_RESTRICT samples, std::size_t count,
                    std::uint8_t* JFIF_RESTRICT out) {
  for (std::size_t x = 0; x < count; ++x) out[2 * x] = out[2 * x + 1] = samples[x];
}

void interleave_inks(const PlaneRows& inks, const std::uint8_t* black, std::size_t count,
                     std::uint8_t* JFIF_RESTRICT pixels) {
  const auto [cyan, magenta, yellow] = inks;
  for (std::size_t x = 0; x < count; ++x) {
    pixels[4 * x] = cyan[x];
    pixels[4 * x + 1] = magenta[x];
    pixels[4 * x + 2] = yellow[x];
    pixels[4 * x + 3] = black[x];
  }
}

/// Turns the RGBA of a YCCK file's first three components into inks.
void invert_under_black(const std::uint8_t* black, std::size_t count, std::uint8_t* JFIF_RESTRICT pixels) {
  for (std::size_t x = 0; x < count; ++x) {
    for (std::size_t c = 0; c < 3; ++c) pixels[4 * x + c] = static_cast<std::uint8_t>(~pixels[4 * x + c]);
    pixels[4 * x + 3] = black[x];
  }
}

}  // namespace

PlanesToPixels::PlanesToPixels(BlocksToPlanes& planes, ColourSpace colour_space, const Kernels& kernels,
                               Workspace& workspace)
    : planes_(planes),
      layout_(planes.layout()),
      colour_space_(colour_space),
      kernels_(kernels),
      scratch_stride_(round_up(layout_.area.width + overhang + row_margin, 64)),
      rows_at_once_(
          static_cast<std::uint32_t>(std::clamp<std::size_t>(bytes_at_once / scratch_stride_, 1, most_rows))),
      scratch_((layout_.plane_count * rows_at_once_ + slow_rows) * scratch_stride_, workspace),
      buffers_(workspace.buffers) {
  for (std::size_t c = 0; c < layout_.plane_count; ++c) columns_[c] = columns_of(layout_.planes[c]);
}

PlanesToPixels::Columns PlanesToPixels::columns_of(const PlaneLayout::Plane& plane) const {
  const Rectangle& area = layout_.area;
  if (!plane.smooth_across) return {area.x * plane.in_mcu.width / layout_.mcu.width, area.width};
  // The kernel takes the ends of what it is given for the picture's edges, so it gets their neighbours too.
  const std::uint32_t first = (std::max(area.x, 1U) - 1) / 2;
  return {first, std::min((area.x + area.width) / 2 + 1, plane.size.width) - first, area.x - 2 * first};
}

std::uint32_t PlanesToPixels::read(const MutableImageView& rows, bool keeps_format) {
  assert(rows.width == layout_.area.width);
  if (ahead_.height != 0 && rows.height <= ahead_.height && rows.format == ahead_.format) {
    copy_rows(rows_of(ahead_, 0, rows.height), rows);
    ahead_ = rows_of(ahead_, rows.height, ahead_.height - rows.height);
    planes_.skip(rows.height);
    return rows.height;
  }
  using Chroma = BlocksToPlanes::Chroma;
  const std::uint32_t top = planes_.next_row();
  const ImageView foreseen = trail_.extended(rows, planes_.rows_left());
  const auto take = [&](RowRange ready, unsigned worker) {
    // The upper half of the next MCU row's. The transforms ask for the lower half.
    const std::uint32_t height = layout_.mcu.height;
    const std::uint32_t first = ready.first + layout_.context_rows;
    Upcoming upcoming(foreseen, first - first % height + height - top, height / 2, height);
    upcoming.skip(first % height);
    for (std::uint32_t y = ready.first; y < ready.end; y += rows_at_once_) {
      const std::uint32_t count = std::min(rows_at_once_, ready.end - y);
      convert(y, rows_of(rows, y - top, count), upcoming.take(count), scratch_[worker]);
    }
  };
  const Chroma for_gray = keeps_format ? Chroma::no_rows : Chroma::perhaps_later_rows;
  const std::uint32_t count = planes_.produce(
      rows.height, foreseen, needs_only_luma(rows.format) ? for_gray : Chroma::these_rows, std::ref(take));
  ahead_.height = 0;
  if (rows.height == 1 && rows_at_once_ >= most_rows / 2) convert_ahead(rows.format);
  return count;
}

void PlanesToPixels::convert_ahead(PixelFormat format) {
  const std::uint32_t count = std::min(planes_.rows_ready(), rows_at_once_);
  if (count == 0) return;
  if (!ahead_band_ || format != ahead_.format)
    ahead_band_.emplace(Size{layout_.area.width, rows_at_once_}, format, buffers_);
  ahead_ = ahead_band_->top(count);
  convert(planes_.next_row(), ahead_, {}, scratch_[0]);
}

PlanesToPixels::RowPointers PlanesToPixels::upsampled(std::size_t component, RowRange rows,
                                                      std::uint8_t* scratch) const {
  const PlaneLayout::Plane& plane = layout_.planes[component];
  RowPointers pointers;
  const auto point_at = [&](auto row_for) {
    for (std::uint32_t i = 0; i < rows.end - rows.first; ++i)
      pointers[i] = row_for(rows.first + i, scratch + i * scratch_stride_);
  };
  if (plane.in_mcu == layout_.mcu) {
    point_at([row = planes_.samples(component, layout_.area.x)](std::uint32_t y, std::uint8_t*) {
      return row(y);
    });
  } else if (plane.smooth_across || plane.smooth_down) {
    interpolate(component, rows, scratch);
    point_at([&](std::uint32_t, std::uint8_t* row) { return row + columns_[component].skip; });
  } else {
    const auto samples = planes_.samples(component, columns_[component].first);
    // Row y takes the samples of row y * from / to, which is counted here without dividing.
    const std::uint32_t from = plane.in_mcu.height;
    const std::uint32_t to = layout_.mcu.height;
    assert(from <= to);
    std::uint32_t source = rows.first * from / to;
    std::uint32_t phase = rows.first * from % to;
    const std::uint8_t* result = nullptr;
    point_at([&](std::uint32_t, std::uint8_t* row) {
      if (result == nullptr || phase >= to) {
        phase -= phase >= to ? to : 0;
        result = repeated(component, samples(source++), row);
      }
      phase += from;
      return result;
    });
  }
  return pointers;
}

void PlanesToPixels::interpolate(std::size_t component, RowRange rows, std::uint8_t* scratch) const {
  const PlaneLayout::Plane& plane = layout_.planes[component];
  const auto row = planes_.samples(component, columns_[component].first);
  std::array<RowsAround, most_rows> around;
  const std::uint32_t last = plane.size.height - 1;
  if (plane.smooth_down) {
    // Each odd row lies between the same two rows of samples as the even row after it.
    const std::uint8_t* upper = row((std::max(rows.first, 1U) - 1) / 2);
    const std::uint8_t* lower = nullptr;
    for (std::uint32_t y = rows.first; y < rows.end; ++y) {
      if (y % 2 == 1 || lower == nullptr) lower = row(std::min((y + 1) / 2, last));
      around[y - rows.first] = y % 2 == 0 ? RowsAround{lower, upper, true} : RowsAround{upper, lower, false};
      if (y % 2 == 0) upper = lower;
    }
  } else {
    for (std::uint32_t y = rows.first; y < rows.end; ++y) around[y - rows.first] = {row(y), nullptr, false};
  }
  const Smoothing smoothing = !plane.smooth_down    ? Smoothing::horizontal
                              : plane.smooth_across ? Smoothing::both
                                                    : Smoothing::vertical;
  kernels_.upsample(std::span(around).first(rows.end - rows.first), columns_[component].count, smoothing,
                    scratch, scratch_stride_);
}

const std::uint8_t* PlanesToPixels::repeated(std::size_t component, const std::uint8_t* samples,
                                             std::uint8_t* scratch) const {
  const auto [first, width, skip] = columns_[component];
  const std::uint32_t from = layout_.planes[component].in_mcu.width;
  const std::uint32_t to = layout_.mcu.width;
  if (from == to || width == 1) return samples;
  if (to == 2 * from) {
    const std::size_t odd = layout_.area.x % 2;
    compiled_for(kernels_.isa,
                 [=, count = (width + odd + 1) / 2] { double_samples(samples, count, scratch); });
    return scratch + odd;
  }
  for (std::uint32_t phase = 0; phase < std::min(to, width); ++phase) {
    for (std::size_t x = phase, at = (layout_.area.x + phase) * from / to - first; x < width;
         x += to, at += from) {
      scratch[x] = samples[at];
    }
  }
  return scratch;
}

void PlanesToPixels::convert(std::uint32_t top, const MutableImageView& pixels, Bytes upcoming,
                             std::span<std::uint8_t> scratch) const {
  const auto scratch_for = [&](std::size_t c) { return &scratch[c * rows_at_once_ * scratch_stride_]; };
  const auto component = [&](std::size_t c) {
    return upsampled(c, {top, top + pixels.height}, scratch_for(c));
  };
  const RowPointers first = component(0);
  if (needs_only_luma(pixels.format)) {
    for (std::uint32_t y = 0; y < pixels.height; ++y)
      std::memcpy(pixels.row(y).data(), first[y], pixels.width);
    return;
  }
  const std::size_t count = colour_space_ == ColourSpace::gray ? 1 : layout_.plane_count;
  const RowPointers second = count > 1 ? component(1) : first;
  const RowPointers third = count > 2 ? component(2) : first;
  std::array<PlaneRows, most_rows> rows;
  for (std::uint32_t y = 0; y < pixels.height; ++y) rows[y] = {first[y], second[y], third[y]};
  if (colour_space_ == ColourSpace::ycbcr) return kernels_.merge_ycbcr(rows.data(), pixels, upcoming);
  const bool has_black = count == 4;
  if (!has_black && pixels.format != PixelFormat::gray)
    return kernels_.merge_rgb(rows.data(), pixels, upcoming);

  const RowPointers black = has_black ? component(3) : RowPointers{};
  for (std::uint32_t y = 0; y < pixels.height; ++y) {
    convert_slowly(rows[y], black[y], rows_of(pixels, y, 1), scratch_for(layout_.plane_count));
  }
}

void PlanesToPixels::convert_slowly(PlaneRows rows, const std::uint8_t* black, const MutableImageView& pixels,
                                    std::uint8_t* scratch) const {
  const std::size_t width = pixels.width;
  if (black != nullptr) {
    const bool is_ycck = colour_space_ == ColourSpace::ycck;
    if (pixels.format == PixelFormat::cmyk) {
      if (is_ycck) kernels_.merge_ycbcr(&rows, {pixels.data, pixels.width, 1, 0, PixelFormat::rgba}, {});
      return compiled_for(kernels_.isa, [&] {
        is_ycck ? invert_under_black(black, width, pixels.data)
                : interleave_inks(rows, black, width, pixels.data);
      });
    }
    std::uint8_t* inks = scratch + 3 * scratch_stride_;
    if (is_ycck) kernels_.merge_ycbcr(&rows, {inks, pixels.width, 1, 0, PixelFormat::rgb}, {});
    const auto ink = [&](std::size_t c, std::size_t x) {
      return is_ycck ? static_cast<std::uint8_t>(255 - inks[3 * x + c]) : rows[c][x];
    };
    for (std::size_t c = 0; c < 3; ++c) {
      std::uint8_t* colour = scratch + c * scratch_stride_;
      for (std::size_t x = 0; x < width; ++x) colour[x] = under_black(ink(c, x), black[x]);
      rows[c] = colour;
    }
  }
  if (pixels.format != PixelFormat::gray) return kernels_.merge_rgb(&rows, pixels, {});
  for (std::size_t x = 0; x < width; ++x) pixels.data[x] = luma_of(rows[0][x], rows[1][x], rows[2][x]);
}

}  // namespace jfif::dsp
