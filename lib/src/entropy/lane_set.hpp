#pragma once

#include <optional>

#include "entropy/scan_cursor.hpp"

namespace jfif::entropy {

/// Decodes a window of a scan as lanes, and offers the parts of them that turn out to be right.
///
/// A lane starts at an arbitrary byte, so it begins with nonsense, but Huffman codes synchronize by
/// themselves. Once a true MCU starts at the very bit where the lane starts one, all that follows in the
/// lane is what a serial reader would have read.
///
/// Each lane starts after the one before it, and its `head_bits` rise. Its heads go through the tables' cycle
/// in order, so only every cycle's first can start an MCU.
class LaneSet {
 public:
  /// How much of a scan to take at a time. Long lanes let threads meet less often, but their tokens take
  /// memory, and for one small picture the first touch of that memory is a real part of the time.
  static std::size_t window_size(unsigned workers) {
    const std::size_t lanes = lanes_at_once * workers;
    return std::clamp(std::size_t{1} << 20, lanes * (4 << 10), lanes * (workers == 1 ? 8 << 10 : 16 << 10));
  }

  /// Whole MCUs within one restart interval.
  struct Match {
    TokenList* list;
    std::size_t first_head;
    std::size_t mcus;
    std::uint64_t end_bit;
  };

  LaneSet(const TransitionTables& tables, std::size_t blocks_in_mcu, const Kernels& kernels,
          Workspace& workspace)
      : tables_(tables), blocks_in_mcu_(blocks_in_mcu), kernels_(kernels), workspace_(workspace) {}

  /// Decodes the window from the cursor on, if there is enough of it. Earlier matches become invalid.
  void launch(const ScanCursor& cursor);

  /// The MCUs that a lane has from the cursor on, if any has. The cursor must only move forwards.
  std::optional<Match> match(const ScanCursor& cursor);

  /// Whether the cursor has passed all lanes.
  [[nodiscard]] bool is_spent() const { return current_ == lanes_.size(); }

 private:
  void lay_out(const ScanCursor& cursor, std::size_t size);
  std::optional<Match> match_in(Lane& lane, std::size_t head, const ScanCursor& cursor);

  const TransitionTables& tables_;
  std::size_t blocks_in_mcu_;
  const Kernels& kernels_;
  Workspace& workspace_;
  Buffer<Token> tokens_;
  Buffer<Head> heads_;
  Buffer<std::uint32_t> head_bits_;
  std::vector<Lane> lanes_;
  std::uint64_t origin_ = 0;       // The bit of the scan that lanes count from.
  std::uint64_t window_bits_ = 0;  // Past these, lanes read padding and not the scan.
  std::size_t current_ = 0;
  std::size_t next_head_ = 0;
  std::size_t next_stop_ = 0;
};

}  // namespace jfif::entropy
