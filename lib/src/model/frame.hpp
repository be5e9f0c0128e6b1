#pragma once

#include <array>
#include <cstdint>
#include <jfif/image.hpp>
#include <vector>

#include "base/bytes.hpp"

namespace jfif {

/// Of a scan, and of a picture that has colours. A frame may have 255.
inline constexpr std::size_t max_components = 4;
inline constexpr std::size_t max_blocks_in_mcu = 10;  // T.81 B.2.3
/// No piece of an interleaved scan has more blocks, nor any other in the top rows of its components.
inline constexpr std::size_t max_blocks_in_piece = 160;
/// A block is at most 64 codes of 16 bits with 11 extra bits each, all stuffed, and then a padded restart.
inline constexpr std::size_t max_block_bytes = 2 * 64 * 27 / 8 + 4;

/// Sampling factors (T.81 A.1.1): how many blocks a component has across and down an MCU.
struct Sampling {
  std::uint32_t horizontal = 1;
  std::uint32_t vertical = 1;

  [[nodiscard]] std::uint32_t blocks() const { return horizontal * vertical; }
  bool operator==(const Sampling&) const = default;
};

struct Component {
  Sampling sampling;
  std::uint32_t width = 0;  // In samples (T.81 A.1.1).
  std::uint32_t height = 0;
  std::uint32_t first_block = 0;  // Within an MCU.

  [[nodiscard]] std::uint32_t blocks_across() const { return ceil_div(width, 8); }
  [[nodiscard]] std::uint32_t blocks_down() const { return ceil_div(height, 8); }
};

/// A stretch of MCUs, numbered row by row.
struct McuRange {
  std::size_t first = 0;
  std::size_t count = 0;

  [[nodiscard]] std::size_t end() const { return first + count; }
};

/// The geometry of a picture. Blocks are always kept in the order of an interleaved scan (T.81 A.2.3).
struct Frame {
  Frame() = default;
  Frame(std::uint32_t columns, std::uint32_t rows, std::span<const Sampling> samplings);

  [[nodiscard]] std::uint64_t pixels() const { return std::uint64_t{width} * height; }
  [[nodiscard]] std::uint32_t mcu_width() const { return 8 * max_sampling.horizontal; }
  [[nodiscard]] std::uint32_t mcu_height() const { return 8 * max_sampling.vertical; }
  [[nodiscard]] std::size_t mcu_count() const { return std::size_t{mcus_across} * mcus_down; }
  [[nodiscard]] std::size_t block_count() const { return mcu_count() * blocks_in_mcu(); }
  [[nodiscard]] std::size_t blocks_in_mcu() const { return component_of_block.size(); }

  /// The greatest divisors that all components' factors share.
  [[nodiscard]] Sampling common_sampling() const;

  /// A component's samples for so many pixels (T.81 A.1.1).
  [[nodiscard]] Size samples_for(Size pixels, Sampling sampling) const {
    return {ceil_div(pixels.width * sampling.horizontal, max_sampling.horizontal),
            ceil_div(pixels.height * sampling.vertical, max_sampling.vertical)};
  }

  /// The pixels of MCUs in one row, with those that lie outside the picture.
  [[nodiscard]] Rectangle area_of(McuRange mcus) const {
    assert(mcus.first % mcus_across + mcus.count <= mcus_across);
    return {static_cast<std::uint32_t>(mcus.first % mcus_across) * mcu_width(),
            static_cast<std::uint32_t>(mcus.first / mcus_across) * mcu_height(),
            static_cast<std::uint32_t>(mcus.count) * mcu_width(), mcu_height()};
  }

  /// Where the block in column `x` and row `y` of a component is kept.
  [[nodiscard]] std::size_t block_index(std::size_t component, std::uint32_t x, std::uint32_t y) const {
    const auto [across, down] = components[component].sampling;
    const std::size_t mcu = std::size_t{y / down} * mcus_across + x / across;
    return mcu * blocks_in_mcu() + components[component].first_block + (y % down * across + x % across);
  }

  /// How many MCUs the stages hand each other at a time: few enough to stay in the first-level cache, and
  /// a whole number of the widest vectors across.
  [[nodiscard]] std::size_t mcus_in_piece() const {
    return round_up(std::max<std::size_t>(96 / blocks_in_mcu(), 1), 8);
  }
  [[nodiscard]] std::size_t blocks_in_piece() const { return mcus_in_piece() * blocks_in_mcu(); }

  /// Calls `visit` with each piece of a range. No piece spans two MCU rows.
  template <class Visit>
  void for_each_piece(McuRange range, Visit visit) const {
    const std::size_t most = mcus_in_piece();
    for (std::size_t mcu = range.first; mcu < range.end();) {
      const std::size_t count = std::min({most, range.end() - mcu, mcus_across - mcu % mcus_across});
      visit(McuRange{mcu, count});
      mcu += count;
    }
  }

  std::uint32_t width = 0;
  std::uint32_t height = 0;
  Sampling max_sampling;
  /// The vertical factor that a lone component was given, or else 1. Only libjpeg's smoothing heeds it.
  std::uint32_t lone_height = 1;
  std::uint32_t mcus_across = 0;
  std::uint32_t mcus_down = 0;
  std::vector<Component> components;
  std::vector<std::uint8_t> component_of_block;  // For each block of an MCU.
};

/// For the top row of each component's blocks in a piece, where each lies, from left to right.
class PieceOffsets {
 public:
  explicit PieceOffsets(const Frame& frame);

  [[nodiscard]] std::span<const std::uint32_t> of(std::size_t component, std::size_t mcus) const {
    return std::span(offsets_).subspan(starts_[component], mcus * across_[component]);
  }

 private:
  std::array<std::size_t, max_components> starts_{};
  std::array<std::size_t, max_components> across_{};
  std::array<std::uint32_t, max_blocks_in_piece> offsets_{};
};

}  // namespace jfif
