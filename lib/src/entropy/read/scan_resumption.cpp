// The part of ScanCursor that finds which restart interval comes after damage, and how sure that is.
#include "base/text.hpp"
#include "entropy/read/scan_cursor.hpp"

namespace jfif::entropy {

Resumable<std::size_t> ScanCursor::resume_after_damage(std::size_t missing, bool after_clean_interval) {
  const ScanBytes::Boundary boundary = bytes_.boundaries().front();
  const std::size_t due = intervals_left();
  const std::uint64_t left = co_await bytes_.restarts_left();
  // If their numbers do not lead to the last interval, the end is lost too.
  const bool counts_back = left != 0 && (left + missing) % restart_numbers == due % restart_numbers;
  pass_boundary();

  first_resumed_ = std::min(first_resumed_, interval_start_);
  const Count count = !counts_back            ? Count::unconfirmed
                      : left + missing == due ? Count::confirmed
                                              : Count::doubtful;
  // Only the rest of the scan can show whether the count is right.
  if (count != Count::confirmed) wanted_end_ = mcu_count_;
  if (count_ != Count::doubtful) count_ = count;
  if (counts_back && left > due) co_return co_await pass_repeated_intervals(left - due, boundary.file_offset);
  if (counts_back) {
    missing = due - static_cast<std::size_t>(left);
  } else if (missing != 0) {
    // The number itself may be wrong, which the next marker gives away by not following on from it.
    const std::uint8_t next = co_await bytes_.next_code(boundary.file_offset);
    if (marker::is_restart(next) ? !marker::restart_follows(next, boundary.code) : after_clean_interval) {
      report_damage(rules::restart_sequence, boundary.file_offset,
                    text(marker_name(boundary.code), " stands where RST", due_restart_number(), " should"),
                    interval_end_, std::min(interval_end_ + restart_interval_, mcu_count_));
      missing = 0;
    }
  }
  if (missing >= due) {
    count_ = Count::doubtful;
    Surplus lost;
    co_await seek_marker(false, lost);
  }
  const auto lost_mcus = missing * restart_interval_;
  co_return interval_end_ + lost_mcus;
}

Resumable<std::size_t> ScanCursor::pass_repeated_intervals(std::uint64_t count, std::uint64_t offset) {
  report_damage(rules::restart_sequence, offset,
                "the scan has " + counted(count, "restart marker") + " too many", interval_start_,
                interval_end_);
  for (Surplus repeated; count != 0; --count) {
    co_await seek_marker(true, repeated);
    if (bytes_.boundaries().front().ends_scan) co_return mcu_count_;
    pass_boundary();
  }
  co_return interval_end_;
}

void ScanCursor::weigh_count_at_end(const Surplus& passed, bool is_cut_off) {
  const std::size_t missing = intervals_left();
  if (count_ == Count::unconfirmed) count_ = Count::doubtful;
  if (std::max<std::uint64_t>(missing, passed.restart_markers) < restart_numbers) return;
  count_ = Count::doubtful;
  // Whole intervals that were lost or repeated by the eight have left no trace of where.
  if (missing == 0 || (missing % restart_numbers == 0 && !is_cut_off)) first_resumed_ = 0;
}

}  // namespace jfif::entropy
