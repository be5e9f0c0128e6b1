#include "dsp/blocks_to_planes.hpp"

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
      pieces_(frame.blocks_in_piece(), workspace),
      next_mcu_(std::size_t{layout.mcus.y} * frame.mcus_across),
      next_row_(layout.area.y) {
  std::size_t size = row_margin;
  for (std::size_t c = 0; c < layout.plane_count; ++c) {
    Ring& ring = rings_[c];
    std::ranges::transform(steps[c], ring.steps.begin(),
                           [](int step) { return static_cast<std::int16_t>(step); });
    ring.stride = round_up(std::size_t{layout.mcus.width} * layout.planes[c].in_mcu.width + row_margin, 64);
    ring.rows = (band_height_ + 1) * layout.planes[c].in_mcu.height;
    ring.start = std::exchange(size, size + ring.rows * ring.stride);
  }
  samples_ = {size, workspace.buffers};
}

void BlocksToPlanes::produce(std::uint32_t count, Chroma chroma, const Take& take) {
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
  while (count != 0 && rows_complete(next_mcu_) < wanted.end)
    produce_band(wanted, first_chroma_row, std::ref(take_wanted));
  next_row_ = wanted.end;
}

std::array<std::uint32_t, 3> BlocksToPlanes::copy_to(std::uint32_t count, const MutablePlanes& planes) {
  const auto samples_above = [&](std::size_t c, std::uint32_t y) {
    return ceil_div(y * layout_.planes[c].in_mcu.height, layout_.mcu.height);
  };
  const std::uint32_t top = next_row_;
  const std::size_t used = planes[1].data != nullptr ? layout_.plane_count : 1;
  bypass_ = {planes, mcus_within(count, std::span(planes).first(used))};
  const auto copy = [&](RowRange rows, unsigned /*worker*/) {
    const bool has_bypassed = rows.first / layout_.mcu.height - bypass_.mcus.y < bypass_.mcus.height;
    for (std::size_t c = 0; c < used; ++c) {
      const std::uint32_t left = layout_.area.x * layout_.planes[c].in_mcu.width / layout_.mcu.width;
      const std::uint32_t done = has_bypassed ? bypass_.mcus.width * layout_.planes[c].in_mcu.width : 0;
      const std::uint32_t first = samples_above(c, top);
      for (std::uint32_t y = samples_above(c, rows.first), end = samples_above(c, rows.end); y < end; ++y) {
        std::memcpy(planes[c].data + static_cast<std::ptrdiff_t>(y - first) * planes[c].stride + done,
                    samples(c, left + done, y), planes[c].width - done);
      }
    }
  };
  produce(count, used == 1 ? Chroma::no_rows : Chroma::these_rows, std::ref(copy));
  bypass_ = {};
  std::array<std::uint32_t, 3> counts{};
  for (std::size_t c = 0; c < used; ++c) counts[c] = samples_above(c, next_row_) - samples_above(c, top);
  return counts;
}

// Whole MCUs, none of them begun, that leave the kernel room to write past them. The rest of each row is
// copied afterwards, over what it wrote there.
Rectangle BlocksToPlanes::mcus_within(std::uint32_t rows, std::span<const MutablePlane> planes) const {
  const std::uint32_t first_row = next_row_ / layout_.mcu.height;
  if (layout_.area.x % layout_.mcu.width != 0 || next_row_ % layout_.mcu.height != 0) return {};
  assert(next_mcu_ == std::size_t{first_row} * frame_.mcus_across && layout_.context_rows == 0);
  std::uint32_t columns = layout_.mcus.width;
  for (std::size_t c = 0; c < planes.size(); ++c) {
    const std::uint32_t room =
        planes[c].stride < 0 ? 0 : planes[c].width - std::min(planes[c].width, transform_unit);
    columns = std::min(columns, room / layout_.planes[c].in_mcu.width);
  }
  constexpr std::uint32_t whole_vectors = transform_unit / 8;
  return {layout_.mcus.x, first_row, columns / whole_vectors * whole_vectors, rows / layout_.mcu.height};
}

std::uint32_t BlocksToPlanes::rows_complete(std::size_t mcus) const {
  const auto transformed = static_cast<std::uint32_t>(mcus / frame_.mcus_across * layout_.mcu.height);
  return mcus == frame_.mcu_count() ? transformed : transformed - std::min(transformed, layout_.context_rows);
}

// Each task transforms one MCU row and hands it on while it is in cache, except for the rows that also need
// a neighbour's samples. Whichever of two neighbours finishes last hands those on.
void BlocksToPlanes::produce_band(RowRange wanted, std::uint32_t first_chroma_row, const Take& take) {
  while (next_mcu_ >= prepared_end_) prepared_end_ = source_.prepare(next_mcu_);
  const std::size_t across = frame_.mcus_across;
  const std::uint32_t context = layout_.context_rows;
  band_.first = static_cast<std::uint32_t>(next_mcu_ / across);
  const std::uint32_t end_row = std::min(
      {band_.first + band_height_, ceil_div(wanted.end + context, layout_.mcu.height), frame_.mcus_down});
  const std::size_t end = std::min(prepared_end_, end_row * across);
  band_.end = static_cast<std::uint32_t>(ceil_div(end, across));
  assert(end > next_mcu_ && band_.end <= layout_.mcu_rows());
  for (std::size_t c = 0; c < layout_.plane_count; ++c) {
    const std::uint32_t oldest = (std::max(band_.first, 1U) - 1) * layout_.planes[c].in_mcu.height;
    rings_[c].base = oldest - oldest % rings_[c].rows;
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
    const std::size_t bypass_end =
        std::min(to, left + (row - bypass_.mcus.y < bypass_.mcus.height ? bypass_.mcus.width : 0));
    if (from < bypass_end) transform({from, bypass_end - from}, components, true, worker);
    if (const std::size_t rest = std::max(from, bypass_end); rest < to)
      transform({rest, to - rest}, components, false, worker);
    if (end < (row + 1) * across) return;

    const std::uint32_t top = row * layout_.mcu.height + context;
    const std::uint32_t bottom = rows_complete((row + 1) * across);
    if (sides_done_[index]++ == 1) take({rows_complete(row * across), top}, worker);
    take({top, bottom}, worker);
    if (sides_done_[index + 1]++ == 1) take({bottom, bottom + 2 * context}, worker);
  };
  pool_.run(band_.end - band_.first, std::ref(produce_row));
  next_mcu_ = end;
}

// From left to right, because the kernel writes past a piece's last block.
void BlocksToPlanes::transform(McuRange mcus, std::size_t components, bool bypasses_rings, unsigned worker) {
  frame_.for_each_piece(mcus, [&](McuRange piece) {
    const std::span<const Block> blocks = source_.fetch(piece, pieces_[worker], worker);
    const auto left = static_cast<std::uint32_t>(piece.first % frame_.mcus_across);
    const auto y = static_cast<std::uint32_t>(piece.first / frame_.mcus_across);
    for (std::size_t c = 0; c < components; ++c) {
      const PlaneLayout::Plane& plane = layout_.planes[c];
      const std::uint32_t x = std::max(left, plane.mcus.x);
      const std::uint32_t end =
          std::min(left + static_cast<std::uint32_t>(piece.count), plane.mcus.x + plane.mcus.width);
      if (x >= end || y < plane.mcus.y || y >= plane.mcus.y + plane.mcus.height) continue;

      const std::size_t stride =
          bypasses_rings ? static_cast<std::size_t>(bypass_.planes[c].stride) : rings_[c].stride;
      std::uint8_t* corner =
          bypasses_rings ? bypass_.planes[c].data + (y - bypass_.mcus.y) * stride * plane.in_mcu.height +
                               (x - bypass_.mcus.x) * plane.in_mcu.width
                         : &samples_[index_of(c, x * plane.in_mcu.width, y * plane.in_mcu.height)];
      const auto [across, down] = frame_.components[c].sampling;
      for (std::size_t row = 0; row < down; ++row) {
        kernels_.inverse_dct(&blocks[(x - left) * frame_.blocks_in_mcu() + row * across],
                             offsets_.of(c, end - x), rings_[c].steps, plane.block_size,
                             corner + row * plane.block_size * stride, stride);
      }
    }
  });
}

}  // namespace jfif::dsp
