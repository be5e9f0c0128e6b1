#include "dsp/renderer.hpp"

#include <algorithm>
#include <cstring>

namespace jfif::dsp {
namespace {

// Enough work between two meetings of the threads to hide their cost, and little enough for the caches.
std::size_t band_height_for(const Frame& frame, unsigned workers) {
  if (workers == 1) return 1;
  constexpr std::size_t pixels_for_each = 384 << 10;
  constexpr std::size_t most_pixels = 6 << 20;
  const std::size_t in_row = std::size_t{frame.width} * frame.mcu_height();
  const std::size_t rows = ceil_div(pixels_for_each, in_row) * workers;
  return std::min({rows, ceil_div(most_pixels, in_row), std::size_t{frame.mcus_down}});
}

/// Samples of a CMYK file are inverted, as Adobe writes them, so each ink simply scales with black's.
std::uint8_t under_black(int ink, int black) {
  return static_cast<std::uint8_t>((ink * black + 127) / 255);
}

}  // namespace

Renderer::Renderer(const Frame& frame, std::span<const ZigzagSteps> steps, ColourSpace colour_space,
                   Scale scale, const Kernels& kernels, ThreadPool& pool)
    : frame_(frame),
      colour_space_(colour_space),
      kernels_(kernels),
      pool_(pool),
      width_(ceil_div(frame.width, static_cast<unsigned>(scale))),
      height_(ceil_div(frame.height, static_cast<unsigned>(scale))),
      pixels_in_mcu_{frame.mcu_width() / static_cast<unsigned>(scale),
                     frame.mcu_height() / static_cast<unsigned>(scale)},
      band_height_(band_height_for(frame, pool.size())),
      sides_done_(band_height_ + 1),
      piece_scratch_(frame, pool.size()),
      scratch_stride_(round_up(width_ + row_margin, 64)),
      // A row for each component, and three more for a row of RGB.
      row_scratch_((max_components + 3) * scratch_stride_ * pool.size()) {
  planes_.reserve(frame.components.size());
  for (std::size_t c = 0; c < frame.components.size(); ++c) {
    planes_.push_back(make_plane(c, steps[c], static_cast<unsigned>(scale)));
    if (planes_.back().smooth_down) context_rows_ = 1;
  }
}

// The choices here are libjpeg's, so that the pixels are too.
Renderer::Plane Renderer::make_plane(std::size_t component, const ZigzagSteps& steps,
                                     unsigned divisor) const {
  const Sampling sampling = frame_.components[component].sampling;
  Plane plane{};
  std::ranges::transform(steps, plane.steps.begin(),
                         [](int step) { return static_cast<std::int16_t>(step); });
  plane.offsets = block_offsets_in_piece(frame_, component);

  // In a scaled picture, a larger transform does the upsampling where it can.
  plane.block_size = 8 / divisor;
  while (plane.block_size < 8 &&
         pixels_in_mcu_.horizontal % (2 * plane.block_size * sampling.horizontal) == 0 &&
         pixels_in_mcu_.vertical % (2 * plane.block_size * sampling.vertical) == 0) {
    plane.block_size *= 2;
  }
  plane.in_mcu = {plane.block_size * sampling.horizontal, plane.block_size * sampling.vertical};
  plane.width = ceil_div(frame_.width * plane.in_mcu.horizontal, frame_.mcu_width());
  plane.height = ceil_div(frame_.height * plane.in_mcu.vertical, frame_.mcu_height());

  // Only doubling is smoothed. Other ratios, and the narrowest pictures, repeat samples.
  if (divisor < 8) {
    const bool same_across = pixels_in_mcu_.horizontal == plane.in_mcu.horizontal;
    const bool same_down = pixels_in_mcu_.vertical == plane.in_mcu.vertical;
    const bool double_across = pixels_in_mcu_.horizontal == 2 * plane.in_mcu.horizontal && plane.width > 2;
    const bool double_down = pixels_in_mcu_.vertical == 2 * plane.in_mcu.vertical;
    plane.smooth_across = double_across && (same_down || double_down);
    plane.smooth_down = double_down && (same_across || double_across);
  }

  plane.stride = round_up(std::size_t{frame_.mcus_across} * plane.in_mcu.horizontal + row_margin, 64);
  plane.ring_rows = (band_height_ + 1) * plane.in_mcu.vertical;
  plane.samples = Buffer<std::uint8_t>(row_margin + plane.ring_rows * plane.stride);
  return plane;
}

void Renderer::render(BlockSource& source, MutableImageView rows) {
  const Destination destination{rows, next_row_};
  const std::uint32_t end = next_row_ + rows.height;
  // What the last call transformed but had no room for.
  const std::uint32_t left_over = std::min(rows_complete(next_mcu_), end);
  convert_rows(next_row_, left_over, destination, 0);
  for (next_row_ = std::max(next_row_, left_over); next_row_ < end;
       next_row_ = std::min(rows_complete(next_mcu_), end)) {
    render_band(source, destination);
  }
}

std::uint32_t Renderer::rows_complete(std::size_t mcus) const {
  if (mcus == frame_.mcu_count()) return height_;
  const auto transformed = static_cast<std::uint32_t>(mcus / frame_.mcus_across * pixels_in_mcu_.vertical);
  return transformed - std::min(transformed, context_rows_);
}

// Each task takes one MCU row from blocks to pixels while it is in cache, except for the rows that also
// need a neighbour's samples. Whichever of two neighbours finishes last converts those.
void Renderer::render_band(BlockSource& source, const Destination& destination) {
  if (next_mcu_ >= prepared_end_) prepared_end_ = source.prepare(next_mcu_);
  const std::size_t across = frame_.mcus_across;
  const std::size_t first_row = next_mcu_ / across;
  const std::size_t rows_wanted = ceil_div(destination.end_row() + context_rows_, pixels_in_mcu_.vertical);
  const std::size_t end =
      std::min({prepared_end_, std::min(first_row + band_height_, rows_wanted) * across, frame_.mcu_count()});
  const std::size_t count = ceil_div(end, across) - first_row;
  for (std::size_t seam = 0; seam <= count; ++seam) {
    sides_done_[seam].store(seam == 0 ? 1 : 0, std::memory_order_relaxed);
  }

  const auto render_row = [&](std::size_t index, unsigned worker) {
    const std::size_t row = first_row + index;
    const std::size_t from = std::max(next_mcu_, row * across);
    const std::size_t to = std::min(end, (row + 1) * across);
    // From left to right, because the kernel writes past a piece's last block.
    frame_.for_each_piece({from, to - from}, [&](McuRange piece) {
      transform_piece(piece, source.fetch(piece, piece_scratch_[worker], worker));
    });
    if (to != (row + 1) * across) return;

    const auto top = static_cast<std::uint32_t>(row * pixels_in_mcu_.vertical);
    const std::uint32_t bottom = rows_complete(to);
    if (sides_done_[index]++ == 1) {
      convert_rows(rows_complete(row * across), top + context_rows_, destination, worker);
    }
    convert_rows(top + context_rows_, bottom, destination, worker);
    if (sides_done_[index + 1]++ == 1) convert_rows(bottom, bottom + 2 * context_rows_, destination, worker);
  };
  pool_.run(count, std::ref(render_row));
  next_mcu_ = end;
}

void Renderer::convert_rows(std::uint32_t first, std::uint32_t end, const Destination& destination,
                            unsigned worker) const {
  for (std::uint32_t y = std::max(first, destination.first_row); y < std::min(end, destination.end_row());
       ++y) {
    convert_row(y, destination.rows.row(y - destination.first_row).data(), destination.rows.format, worker);
  }
}

void Renderer::transform_piece(McuRange piece, std::span<const Block> blocks) const {
  const std::size_t mcu_x = piece.first % frame_.mcus_across;
  const std::size_t mcu_y = piece.first / frame_.mcus_across;
  for (std::size_t c = 0; c < planes_.size(); ++c) {
    const Plane& plane = planes_[c];
    const auto [across, down] = frame_.components[c].sampling;
    for (std::size_t row = 0; row < down; ++row) {
      std::uint8_t* samples = plane.row((mcu_y * down + row) * plane.block_size);
      kernels_.inverse_dct(&blocks[row * across], std::span(plane.offsets).first(piece.count * across),
                           plane.steps, plane.block_size, samples + mcu_x * plane.in_mcu.horizontal,
                           plane.stride);
    }
  }
}

const std::uint8_t* Renderer::full_row(const Plane& plane, std::uint32_t y, std::uint8_t* scratch) const {
  if (plane.smooth_down) {
    const bool upper = y % 2 == 0;
    const std::uint32_t farther = upper ? std::max(y / 2, 1U) - 1 : std::min(y / 2 + 1, plane.height - 1);
    const Smoothing vertical = upper ? Smoothing::vertical_upper : Smoothing::vertical_lower;
    kernels_.upsample(plane.row(y / 2), plane.row(farther), plane.width,
                      plane.smooth_across ? Smoothing::both : vertical, scratch);
    return scratch;
  }
  const std::uint8_t* samples = plane.row(y * plane.in_mcu.vertical / pixels_in_mcu_.vertical);
  if (plane.in_mcu.horizontal == pixels_in_mcu_.horizontal) return samples;
  if (plane.smooth_across) {
    kernels_.upsample(samples, samples, plane.width, Smoothing::horizontal, scratch);
    return scratch;
  }
  const std::uint32_t from = plane.in_mcu.horizontal;
  const std::uint32_t to = pixels_in_mcu_.horizontal;
  for (std::size_t phase = 0; phase < to; ++phase) {
    for (std::size_t x = phase, at = phase * from / to; x < width_; x += to, at += from) {
      scratch[x] = samples[at];
    }
  }
  return scratch;
}

void Renderer::convert_row(std::uint32_t y, std::uint8_t* pixels, PixelFormat format, unsigned worker) const {
  const auto scratch = [&](std::size_t index) {
    return &row_scratch_[((max_components + 3) * worker + index) * scratch_stride_];
  };
  const auto component = [&](std::size_t c) { return full_row(planes_[c], y, scratch(c)); };
  const std::uint8_t* first = component(0);
  const bool has_luma = colour_space_ == ColourSpace::gray || colour_space_ == ColourSpace::ycbcr;
  if (has_luma && format == PixelFormat::gray) {
    std::memcpy(pixels, first, width_);
    return;
  }
  if (colour_space_ == ColourSpace::gray) {
    return kernels_.merge_rgb({first, first, first}, width_, format, pixels);
  }

  PlaneRows rows{first, component(1), component(2)};
  if (colour_space_ == ColourSpace::ycbcr) return kernels_.merge_ycbcr(rows, width_, format, pixels);

  if (colour_space_ != ColourSpace::rgb) {
    const bool is_ycck = colour_space_ == ColourSpace::ycck;
    std::uint8_t* inks = scratch(max_components);
    if (is_ycck) kernels_.merge_ycbcr(rows, width_, PixelFormat::rgb, inks);
    const std::uint8_t* black = component(3);
    const auto ink = [&](std::size_t c, std::size_t x) {
      return is_ycck ? static_cast<std::uint8_t>(255 - inks[3 * x + c]) : rows[c][x];
    };
    if (format == PixelFormat::cmyk) {
      for (std::size_t x = 0; x < width_; ++x) {
        std::ranges::copy(std::array{ink(0, x), ink(1, x), ink(2, x), black[x]}, pixels + 4 * x);
      }
      return;
    }
    for (std::size_t c = 0; c < 3; ++c) {
      std::uint8_t* colour = scratch(c);
      for (std::size_t x = 0; x < width_; ++x) colour[x] = under_black(ink(c, x), black[x]);
      rows[c] = colour;
    }
  }
  if (format != PixelFormat::gray) return kernels_.merge_rgb(rows, width_, format, pixels);
  for (std::size_t x = 0; x < width_; ++x) {
    pixels[x] = luma_of(rows[0][x], rows[1][x], rows[2][x]);
  }
}

}  // namespace jfif::dsp
