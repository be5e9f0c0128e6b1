#pragma once

#include <optional>

#include "entropy/read/scan_cursor.hpp"

namespace jfif::entropy {

/// Decodes a window of a scan as lanes, and offers the parts of them that turn out to be right.
///
/// A lane starts at an arbitrary byte, so it begins with nonsense, but Huffman codes synchronize by
/// themselves. Once a true MCU starts at the very bit where the lane starts one, all that follows in the
/// lane is what a serial reader would have read (Klein and Wiseman, "Parallel Huffman Decoding with
/// Applications to JPEG Files"). The serial reader bridges the gaps, and takes damage and the flat areas
/// where lanes never synchronize, so the result does not depend on them.
///
///     lane 0    |================|                               x not synchronized
///     lane 1                  |xxx==================|            = synchronized
///     lane 2                                   |xxxxxxxx====|    ~ the serial reader
///     accepted  |000000000000000011111111111111111111~~~2222|
///
/// A lane starts at a restart marker when one is near.
/// No lane starts before the one before it. Its heads go through the tables' cycle
/// in order, so only every cycle's first can start an MCU.
class LaneSet {
 public:
  /// How much of a scan to take at a time.
  static std::size_t window_size(const ScanContext& context);

  /// Whole MCUs within one restart interval.
  struct Match {
    TokenList* list;
    std::size_t first_head;
    std::size_t mcus;
    std::uint64_t end_bit;
  };

  LaneSet(const ScanTables& tables, std::size_t blocks_in_mcu, const ScanContext& context);

  /// Decodes the window from the cursor on, if there is enough of it. Earlier matches become invalid.
  void launch(const ScanCursor& cursor);

  /// The MCUs that a lane has from the cursor on, if any has. The cursor must only move forwards.
  std::optional<Match> match(const ScanCursor& cursor);

  [[nodiscard]] std::size_t size() const { return count_; }
  /// How many the cursor has left behind.
  [[nodiscard]] std::size_t passed() const { return first_; }
  [[nodiscard]] bool is_spent() const { return !has_lanes || passed() == size(); }

 private:
  /// How far a lane has been searched.
  struct Search {
    std::uint32_t cycles_passed = 0;
    std::uint32_t stops_passed = 0;
  };

  /// The bit of the scan at which a lane's block starts.
  std::uint64_t bit_of(std::size_t index, std::size_t head);
  /// For a window of this size. In a stream, later ones may be larger.
  void make_room(std::size_t size, std::size_t later_size, std::size_t overlap);
  void lay_out(const ScanCursor& cursor, std::size_t size, std::size_t overlap);
  /// Finds the lane's first cycle that does not start before `bit`. Returns whether a whole MCU follows.
  bool seek(std::size_t index, std::uint64_t bit);
  std::optional<Match> match_in(std::size_t index, const ScanCursor& cursor);

  const ScanTables& tables_;
  std::size_t blocks_in_mcu_;
  const Kernels& kernels_;
  Workspace& workspace_;
  std::size_t in_group_;  // Zero if there can be no lanes.
  std::size_t least_overlaps_;
  Buffer<std::byte> memory_;
  std::span<std::byte> room_;  // The part of it that is used.
  std::vector<Lane> lanes_;
  std::vector<LaneGroup> groups_;
  std::vector<Search> searches_;
  std::uint64_t origin_ = 0;   // The byte of the scan that lanes count from.
  std::uint64_t end_bit_ = 0;  // Past it, lanes read padding and not the scan.
  std::size_t count_ = 0;
  std::size_t first_ = 0;    // The cursor has passed the lanes before it,
  std::size_t reached_ = 0;  // and has reached so many.
};

}  // namespace jfif::entropy
