#include "dsp/blocks_to_planes.hpp"

#include "dsp/scaled_dct.hpp"

namespace jfif::dsp {

BlocksToPlanes::BlocksToPlanes(const Frame& frame, std::span<const ZigzagSteps> steps,
                               const PlaneLayout& layout, BlockSource& source, const Kernels& kernels,
                               Workspace& workspace)
    : frame_(frame),
      layout_(layout),
      source_(source),
      kernels_(kernels),
      pool_(workspace.pool),
      band_height_(std::min(workspace.band_height(layout.mcus.width * frame.mcu_width() * frame.mcu_height()),
                            layout.mcus.height)),
      offsets_(frame),
      sides_done_(band_height_ + 1),
      pieces_(std::min<std::size_t>(frame.mcus_in_piece(), layout.mcus.width) * frame.blocks_in_mcu(),
              workspace),
      next_mcu_(std::size_t{layout.mcus.y} * frame.mcus_across),
      next_row_(layout.area.y) {
  std::size_t size = row_margin;
  for (std::size_t c = 0; c < layout.plane_count; ++c) {
    Ring& ring = rings_[c];
    std::ranges::transform(steps[c], ring.steps.begin(),
                           [](int step) { return static_cast<std::int16_t>(step); });
    ring.lap.stride =
        round_up(std::size_t{layout.mcus.width} * layout.planes[c].in_mcu.width + row_margin, 64);
    ring.lap.rows = (band_height_ + 1) * layout.planes[c].in_mcu.height;
    ring.start = std::exchange(size, size + ring.lap.rows * ring.lap.stride);
    if (layout.planes[c].block_size == 1) continue;
    const Component& component = frame.components[c];
    if (ac_blocks_.size == 0) ac_blocks_.at = component.first_block;
    ac_blocks_.size = component.first_block + component.sampling.blocks() - ac_blocks_.at;
  }
  samples_ = {size, workspace.buffers};
  for (unsigned worker = 0; worker < pool_.size(); ++worker) {
    std::memset(pieces_[worker].data(), 0, pieces_[worker].size_bytes());
  }
}

std::uint32_t BlocksToPlanes::produce(std::uint32_t count, const ImageView& destination, Chroma chroma,
                                      const Take& take) {
  assert(count <= rows_left());
  const RowRange wanted{next_row_, next_row_ + count};
  std::uint32_t first_chroma_row = chroma == Chroma::these_rows ? 0 : UINT32_MAX;
  if (chroma == Chroma::perhaps_later_rows && count != rows_left()) {
    first_chroma_row = (wanted.end - std::min(wanted.end, layout_.context_rows)) / layout_.mcu.height;
  }
  const auto take_wanted = [&](RowRange rows, unsigned worker) {
    rows = {std::max(rows.first, wanted.first), std::min(rows.end, wanted.end)};
    if (rows.first < rows.end) take(rows, worker);
  };
  take_wanted({0, rows_complete(next_mcu_)}, 0);  // What the last call transformed but had no room for.
  while (count != 0 && rows_complete(next_mcu_) < wanted.end && prepare_blocks()) {
    produce_band(count, destination, first_chroma_row, std::ref(take_wanted));
  }
  next_row_ = std::clamp(rows_complete(next_mcu_), wanted.first, wanted.end);
  return next_row_ - wanted.first;
}

std::uint32_t BlocksToPlanes::pass(std::uint32_t count, Chroma chroma) {
  return produce(count, {}, chroma, [](RowRange, unsigned) {});
}

ImageView BlocksToPlanes::mcu_row(std::size_t component, std::uint32_t row) const {
  const Size size = layout_.planes[component].in_mcu;
  return {samples(component, layout_.mcus.x * size.width)(row * size.height), layout_.mcus.width * size.width,
          size.height, static_cast<std::ptrdiff_t>(rings_[component].lap.stride), PixelFormat::gray};
}

bool BlocksToPlanes::prepare_blocks() {
  while (next_mcu_ >= prepared_end_) {
    const std::size_t before = std::exchange(prepared_end_, source_.prepare(next_mcu_));
    if (prepared_end_ == before) return false;
  }
  return true;
}

std::array<std::uint32_t, 3> BlocksToPlanes::copy_to(std::uint32_t count, const MutablePlanes& planes) {
  const auto samples_above = [&](std::size_t c, std::uint32_t y) {
    return ceil_div(y * layout_.planes[c].in_mcu.height, layout_.mcu.height);
  };
  const std::uint32_t top = next_row_;
  const std::size_t used = planes[1].data != nullptr ? layout_.plane_count : 1;
  const bool runs_down = std::ranges::all_of(std::span(planes).first(used),
                                             [](const MutablePlane& plane) { return plane.stride > 0; });
  if (runs_down && layout_.area.x % layout_.mcu.width == 0 && top % layout_.mcu.height == 0) {
    assert(next_mcu_ == std::size_t{top / layout_.mcu.height} * frame_.mcus_across &&
           layout_.context_rows == 0);
    bypass_ = {planes, {top / layout_.mcu.height, (top + count) / layout_.mcu.height}};
  }
  const auto copy = [&](RowRange rows, unsigned /*worker*/) {
    if (bypass_.has(rows.first / layout_.mcu.height)) return;
    for (std::size_t c = 0; c < used; ++c) {
      const std::uint32_t x = layout_.area.x * layout_.planes[c].in_mcu.width / layout_.mcu.width;
      const std::uint32_t first = samples_above(c, top);
      for (std::uint32_t y = samples_above(c, rows.first), end = samples_above(c, rows.end); y < end; ++y) {
        std::memcpy(planes[c].data + static_cast<std::ptrdiff_t>(y - first) * planes[c].stride,
                    samples(c, x)(y), planes[c].width);
      }
    }
  };
  produce(count, {planes[0].data, planes[0].width, count, planes[0].stride, PixelFormat::gray},
          used == 1 ? Chroma::no_rows : Chroma::these_rows, std::ref(copy));
  bypass_ = {};
  std::array<std::uint32_t, 3> counts{};
  for (std::size_t c = 0; c < used; ++c) counts[c] = samples_above(c, next_row_) - samples_above(c, top);
  return counts;
}

std::uint32_t BlocksToPlanes::rows_complete(std::size_t mcus) const {
  const auto transformed = static_cast<std::uint32_t>(mcus / frame_.mcus_across * layout_.mcu.height);
  return mcus == frame_.mcu_count() ? transformed : transformed - std::min(transformed, layout_.context_rows);
}

// Each task transforms one MCU row and hands it on while it is in cache, except for the rows that also need
// a neighbour's samples. Whichever of two neighbours finishes last hands those on.
void BlocksToPlanes::produce_band(std::uint32_t count, const ImageView& destination,
                                  std::uint32_t first_chroma_row, const Take& take) {
  const std::size_t across = frame_.mcus_across;
  const std::uint32_t context = layout_.context_rows;
  band_.first = static_cast<std::uint32_t>(next_mcu_ / across);
  const std::uint32_t end_row =
      std::min({band_.first + band_height_, ceil_div(next_row_ + count + context, layout_.mcu.height),
                frame_.mcus_down});
  const std::size_t end = std::min(prepared_end_, end_row * across);
  band_.end = static_cast<std::uint32_t>(ceil_div(end, across));
  assert(end > next_mcu_ && band_.end <= layout_.mcu_rows());
  for (std::size_t c = 0; c < layout_.plane_count; ++c) {
    const std::uint32_t height = layout_.planes[c].in_mcu.height;
    Lap& lap = rings_[c].lap;
    lap.held = {(std::max(band_.first, 1U) - 1) * height, band_.end * height};
    lap.base = lap.held.first - lap.held.first % lap.rows;
  }
  for (std::size_t seam = 0; seam <= band_.end - band_.first; ++seam) {
    sides_done_[seam].store(seam == 0 ? 1 : 0, std::memory_order_relaxed);
  }

  const auto produce_row = [&](std::size_t index, unsigned worker) {
    const std::uint32_t row = band_.first + static_cast<std::uint32_t>(index);
    const std::size_t left = row * across + layout_.mcus.x;
    const std::size_t from = std::max(next_mcu_, left);
    const std::size_t to = std::min(end, left + layout_.mcus.width);
    const std::size_t components = row >= first_chroma_row ? layout_.plane_count : 1;
    // Colour conversion has asked for the upper half. What the kernel writes itself is wanted a row earlier.
    const std::uint32_t height = layout_.mcu.height;
    const std::uint32_t ahead = row * height + (bypass_.has(row) ? height : height / 2);
    Upcoming upcoming(destination, std::max(ahead, next_row_) - next_row_, height - ahead % height,
                      layout_.mcus.width * frame_.blocks_in_mcu());
    // From left to right, because the kernel writes past a piece's last block.
    frame_.for_each_piece({from, to - std::min(from, to)},
                          [&](McuRange piece) { transform(piece, components, upcoming, worker); });
    if (end < (row + 1) * across) return;

    const std::uint32_t top = row * layout_.mcu.height + context;
    const std::uint32_t bottom = rows_complete((row + 1) * across);
    const bool has_seam_above = sides_done_[index]++ == 1;
    const bool has_seam_below = sides_done_[index + 1]++ == 1;
    take({has_seam_above ? rows_complete(row * across) : top, bottom + (has_seam_below ? 2 * context : 0)},
         worker);
  };
  pool_.run(band_.end - band_.first, std::ref(produce_row), [this] {
    if (pool_.size() > 1) source_.read_ahead();
  });
  next_mcu_ = end;
}

void BlocksToPlanes::transform(McuRange piece, std::size_t components, Upcoming& upcoming, unsigned worker) {
  const std::span<Block> scratch = pieces_[worker].first(piece.count * frame_.blocks_in_mcu());
  const bool keeps_zeros = source_.fetch_onto_zeros(piece, ac_blocks_, scratch);
  const std::span<const Block> blocks = keeps_zeros ? scratch : source_.fetch(piece, scratch, worker);
  bool is_all_used = components == layout_.plane_count;
  const auto left = static_cast<std::uint32_t>(piece.first % frame_.mcus_across);
  const auto y = static_cast<std::uint32_t>(piece.first / frame_.mcus_across);
  for (std::size_t c = 0; c < components; ++c) {
    const Rectangle& needed = layout_.planes[c].mcus;
    const std::uint32_t x = std::max(left, needed.x);
    const std::uint32_t end =
        std::min(left + static_cast<std::uint32_t>(piece.count), needed.x + needed.width);
    const bool has_any = x < end && y >= needed.y && y < needed.y + needed.height;
    is_all_used = is_all_used && has_any && end - x == piece.count;
    if (!has_any) continue;
    const std::size_t first = (x - left) * frame_.blocks_in_mcu();
    transform_plane(c, {x, y, end - x, 1},
                    {&blocks[first], offsets_.of(c, end - x), keeps_zeros ? &scratch[first] : nullptr},
                    upcoming);
  }
  if (keeps_zeros && !is_all_used) std::memset(scratch.data(), 0, scratch.size_bytes());
}

void BlocksToPlanes::transform_plane(std::size_t component, const Rectangle& mcus, const BlockRow& top,
                                     Upcoming& upcoming) {
  const PlaneLayout::Plane& plane = layout_.planes[component];
  const Ring& ring = rings_[component];
  const Sampling sampling = frame_.components[component].sampling;
  const auto transform_to = [&](std::uint8_t* corner, std::size_t stride) {
    for (std::size_t row = 0; row < sampling.vertical; ++row) {
      const std::size_t first = row * sampling.horizontal;
      const BlockRow blocks{top.blocks + first, top.offsets,
                            top.to_clear != nullptr ? top.to_clear + first : nullptr};
      std::uint8_t* const samples = corner + row * plane.block_size * stride;
      has_inverse_kernel(plane.block_size)
          ? kernels_.inverse_dct(blocks, ring.steps, plane.block_size, samples, stride,
                                 upcoming.take(top.offsets.size()))
          : scaled_inverse_dct(kernels_, blocks, ring.steps, plane.block_size, samples, stride);
    }
  };
  std::uint8_t* in_ring = &samples_[index_of(component, mcus.x * plane.in_mcu.width) +
                                    ring.lap.offset_of(mcus.y * plane.in_mcu.height)];
  if (!bypass_.has(mcus.y)) return transform_to(in_ring, ring.lap.stride);

  const MutablePlane& target = bypass_.planes[component];
  const auto stride = static_cast<std::size_t>(target.stride);
  const std::uint32_t x = (mcus.x - layout_.mcus.x) * plane.in_mcu.width;
  const std::uint32_t width = mcus.width * plane.in_mcu.width;
  assert(x < target.width);
  std::uint8_t* in_target = target.data + (mcus.y - bypass_.rows.first) * stride * plane.in_mcu.height + x;
  if (x + round_up(width, transform_unit) <= target.width) return transform_to(in_target, stride);
  transform_to(in_ring, ring.lap.stride);
  for (std::size_t y = 0; y < plane.in_mcu.height; ++y) {
    std::memcpy(in_target + y * stride, in_ring + y * ring.lap.stride, std::min(width, target.width - x));
  }
}

}  // namespace jfif::dsp
