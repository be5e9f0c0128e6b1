#pragma once

#include <atomic>

#include "dsp/kernels.hpp"
#include "dsp/plane_layout.hpp"
#include "dsp/upcoming.hpp"
#include "model/block_source.hpp"

namespace jfif::dsp {

/// Dequantizes and transforms the blocks under a rectangle into component planes, from top to bottom.
///
/// Each plane is a ring that holds the band of MCU rows being worked on and the one row before it. So a row
/// of pixels must be taken while its band is the current one, or, for the last row of a band, in the next.
class BlocksToPlanes {
 public:
  /// Uses the samples of some rows of pixels, counted from the picture's top. Workers call it at the same
  /// time.
  using Take = std::function<void(RowRange rows, unsigned worker)>;

  /// Which rows need the planes after the first.
  enum class Chroma : std::uint8_t { these_rows, perhaps_later_rows, no_rows };

  /// `steps` has a table for each component.
  BlocksToPlanes(const Frame& frame, std::span<const ZigzagSteps> steps, const PlaneLayout& layout,
                 BlockSource& source, const Kernels& kernels, Workspace& workspace);

  /// Hands the area's next `count` rows to `take`, each once, as soon as all their samples are there.
  /// `destination` is where it will write most, from the first of them on. Returns how many there were: fewer
  /// if the source needs more input.
  std::uint32_t produce(std::uint32_t count, const ImageView& destination, Chroma chroma, const Take& take);

  /// Likewise, for rows that nobody takes.
  std::uint32_t pass(std::uint32_t count, Chroma chroma);

  /// Copies the samples of the next `count` rows into the first rows of each plane that is not null.
  /// Returns how many rows each got.
  std::array<std::uint32_t, 3> copy_to(std::uint32_t count, const MutablePlanes& planes);

  /// A component's samples from column `x` on, with a row_margin on both sides: a function of the row.
  [[nodiscard]] auto samples(std::size_t component, std::uint32_t x) const {
    return [top = &samples_[index_of(component, x)], lap = rings_[component].lap](std::uint32_t y) {
      return top + lap.offset_of(y);
    };
  }

  /// All of them in an MCU row that it holds.
  [[nodiscard]] ImageView mcu_row(std::size_t component, std::uint32_t row) const;

  /// How many of the next rows have their samples already. One who takes those unasked calls skip().
  [[nodiscard]] std::uint32_t rows_ready() const {
    return std::min(std::max(rows_complete(next_mcu_), next_row_) - next_row_, rows_left());
  }
  void skip(std::uint32_t count) { next_row_ += count; }

  [[nodiscard]] const PlaneLayout& layout() const { return layout_; }
  [[nodiscard]] std::uint32_t next_row() const { return next_row_; }
  [[nodiscard]] std::uint32_t rows_left() const { return layout_.area.y + layout_.area.height - next_row_; }

 private:
  /// Where a ring has its rows.
  struct Lap {
    [[nodiscard]] std::size_t offset_of(std::uint32_t y) const {
      assert(y >= held.first && y < held.end && y - base < 2 * rows);
      return std::min(y - base, y - base - rows) * stride;
    }

    std::size_t stride = 0;
    std::uint32_t rows = 0;
    std::uint32_t base = 0;  // A row that lies at its start, less than two laps before any that it holds.
    RowRange held{};
  };

  struct Ring {
    Block steps{};
    std::size_t start = 0;  // In samples_.
    Lap lap;
  };

  /// While copy_to() runs: the MCU rows that go straight into its planes, where the kernel has room for that.
  struct Bypass {
    [[nodiscard]] bool has(std::uint32_t mcu_row) const {
      return mcu_row >= rows.first && mcu_row < rows.end;
    }

    MutablePlanes planes{};
    RowRange rows{};
  };

  /// In the first row of the component's ring.
  [[nodiscard]] std::size_t index_of(std::size_t component, std::uint32_t x) const {
    const std::uint32_t width = layout_.planes[component].in_mcu.width;
    assert(x / width >= layout_.mcus.x && x / width < layout_.mcus.x + layout_.mcus.width);
    return rings_[component].start + (x - layout_.mcus.x * width);
  }

  /// How many rows of pixels these first MCUs of the frame determine.
  [[nodiscard]] std::uint32_t rows_complete(std::size_t mcus) const;
  /// Returns whether the source has the next MCU.
  bool prepare_blocks();
  void produce_band(std::uint32_t count, const ImageView& destination, std::uint32_t first_chroma_row,
                    const Take& take);
  void transform(McuRange piece, std::size_t components, Upcoming& upcoming, unsigned worker);
  /// `mcus` is one row high, and `top` is the first row of the component's blocks in it.
  void transform_plane(std::size_t component, const Rectangle& mcus, const BlockRow& top, Upcoming& upcoming);

  const Frame& frame_;
  PlaneLayout layout_;
  BlockSource& source_;
  const Kernels& kernels_;
  TaskRunner& pool_;
  std::uint32_t band_height_;  // In MCU rows.
  std::array<Ring, max_components> rings_;
  Buffer<std::uint8_t> samples_;
  PieceOffsets offsets_;
  Bypass bypass_;
  std::vector<std::atomic<std::uint8_t>> sides_done_;  // For each seam between a band's MCU rows.
  Extent ac_blocks_;         // Those of an MCU that give more than one sample lie within it.
  PerWorker<Block> pieces_;  // For a source that can fetch onto zeros, these stay zero between pieces.

  RowRange band_;  // In MCU rows.
  std::size_t next_mcu_;
  std::size_t prepared_end_ = 0;
  std::uint32_t next_row_;
};

}  // namespace jfif::dsp
