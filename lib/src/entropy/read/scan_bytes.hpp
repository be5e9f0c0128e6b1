#pragma once

#include "entropy/kernels.hpp"
#include "entropy/read/restart_tail.hpp"
#include "model/markers.hpp"
#include "model/report.hpp"
#include "model/scan.hpp"

namespace jfif::entropy {

/// No block takes more than 64 codes with 15 extra bits each. The rest covers what a reader looks ahead.
inline constexpr std::size_t max_unstuffed_block_bytes = 256;
inline constexpr std::size_t max_mcu_bytes = max_blocks_in_mcu * max_unstuffed_block_bytes;

/// A sliding window on a scan's data with the stuffing removed. Positions count from the scan's start.
///
/// Each marker within the scan stands in the window as FF FF, and FFs follow the window's end. Readers
/// need not check each read: a valid table has no code of all 1-bits, and with any other they read on to the
/// end of the MCU, which the cursor then finds to be past its limit.
class ScanBytes {
 public:
  /// Where data stops: at a marker, or at the end of the file.
  struct Boundary {
    std::uint64_t position = 0;
    std::uint64_t file_offset = 0;
    std::uint8_t code = 0;  // Zero at the end of the file.
    bool ends_scan = false;
  };

  /// After damage it looks up to `reach` bytes ahead for the scan's end.
  ScanBytes(Input& input, std::size_t capacity, std::size_t reach, const Scan& scan, const Kernels& kernels,
            Report& report, BufferPool& buffers);

  /// So many bytes before the position last slid to stay in the window.
  static constexpr std::size_t history = 128;

  /// Drops what lies before `position`, and fills the window up as far as the input allows. Returns false if
  /// that has nothing to give.
  JFIF_NEVER_INLINE bool slide_to(std::uint64_t position);

  [[nodiscard]] const std::uint8_t* at(std::uint64_t position) const {
    assert(position >= start_ && position <= end());
    return &buffer_[static_cast<std::size_t>(position - start_)];
  }
  [[nodiscard]] std::uint64_t end() const { return start_ + size_; }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  /// Whether the window reaches to the end of the scan.
  [[nodiscard]] bool is_last() const { return boundaries_.size() > passed_ && boundaries_.back().ends_scan; }

  /// Those in the window that have not been passed, in order.
  [[nodiscard]] std::span<const Boundary> boundaries() const {
    return std::span(boundaries_).subspan(passed_);
  }
  void pass_boundary() {
    assert(!boundaries().empty() && !boundaries().front().ends_scan);
    if (marker::is_restart(boundaries().front().code)) ++restarts_passed_;
    ++passed_;
  }

  /// Puts zeros in place of the next boundary and what follows it, if so many MCUs from `position` on can
  /// reach it. Nothing may move before that has been undone.
  JFIF_NEVER_INLINE void mask_boundary(std::uint64_t position, std::size_t mcus);
  JFIF_NEVER_INLINE void unmask_boundary();

  /// The code of the next marker, or zero if none comes within a megabyte of this offset in the file. The
  /// window's size follows the number of threads, and has no say in it.
  Resumable<std::uint8_t> next_code(std::uint64_t file_offset) const;

  /// How many restart markers the scan has left, the next among them, if their numbers are all in sequence.
  /// Else 0.
  Resumable<std::uint64_t> restarts_left();

  /// Damage can look like a marker that ends the scan. If restart markers go on after it, this makes it an
  /// ordinary boundary and returns true.
  Resumable<bool> overrule_end();

  /// Whether a stretch of zeros lies before `position` that no earlier call has told of. Any of twice
  /// `history` bytes counts, and some shorter.
  bool pass_zeros(std::uint64_t position);
  /// Whether it has any left to tell of.
  [[nodiscard]] bool has_zeros() const { return !zero_ends_.empty(); }

  /// Where in the file a position before the next boundary came from.
  [[nodiscard]] std::uint64_t file_offset(std::uint64_t position) const;

 private:
  static constexpr std::size_t small_window = 8 << 10;

  /// FF bytes that stood in the file before a position, and are not in the window.
  struct Fill {
    std::uint64_t position = 0;
    std::uint64_t size = 0;
  };

  Resumable<> find_tail();
  void fill();
  [[nodiscard]] bool follows_fill() const { return !fills_.empty() && fills_.back().position == end(); }
  void find_zeros();
  void take_marker();
  /// From where the input stands, and 0 if it is past that.
  [[nodiscard]] std::size_t distance_to(std::uint64_t file_offset) const;
  void add_boundary(std::uint8_t code, bool ends_scan);

  Input& input_;
  const Kernels& kernels_;
  Report& report_;
  std::size_t capacity_;
  std::size_t reach_;
  std::size_t padding_;
  std::uint64_t restarts_due_;
  Buffer<std::uint8_t> buffer_;
  std::uint64_t start_ = 0;
  std::size_t size_ = 0;
  std::vector<Boundary> boundaries_;
  std::size_t passed_ = 0;
  std::uint64_t restarts_passed_ = 0;
  std::optional<RestartTail> tail_;  // Sought once, so that time stays linear.
  std::vector<std::uint8_t> masked_;
  std::vector<Fill> fills_;
  std::uint64_t searched_ = 0;            // For zeros, in stretches of `history` bytes.
  std::vector<std::uint64_t> zero_ends_;  // Of the first stretch in each run of them.
  bool is_in_zeros_ = false;
};

}  // namespace jfif::entropy
