// The part of ScanCursor that takes damage as libjpeg does. It weighs no evidence: every marker ends an
// interval, and whoever feeds the scan has decided which are where they belong.
#include "entropy/read/scan_cursor.hpp"

namespace jfif::entropy {

std::uint32_t ScanCursor::frame_row() const {
  return static_cast<std::uint32_t>(done() ? ceil_div(height_, frame_mcu_height_)
                                           : mcu_ / mcus_across_ / mcus_down_frame_mcu_);
}

void ScanCursor::note_bad_code(std::size_t position) {
  const std::uint64_t bit = bit_ / 8 * 8 + position;
  if (position != 0 && (!has_arrived(position) || bit < bad_codes_end_)) return;
  bad_codes_end_ = bit + 1;
  log_->faults.push_back({ScanFault::Kind::bad_code, frame_row()});
}

void ScanCursor::run_out() {
  log_->faults.push_back({ScanFault::Kind::short_data, log_->ran_out_at.emplace(frame_row())});
  ++mcu_;
  bit_ = limit();
  begin(go_to_next_interval());
}

Resumable<> ScanCursor::go_to_next_interval() {
  bit_ = round_up(bit_, 8);
  do {
    Surplus passed;
    for (pass_bytes_to(limit() / 8, passed); bytes_.boundaries().empty();
         pass_bytes_to(limit() / 8, passed)) {
      if (!bytes_.slide_to(bit_ / 8)) co_await more_input;
    }
    bytes_.pass_zeros(bit_ / 8);
    const ScanBytes::Boundary boundary = bytes_.boundaries().front();
    if (!boundary.ends_scan) pass_boundary();
    start_interval(boundary.ends_scan ? mcu_count_ : interval_end_);
    if (passed.size != 0) {
      log_->faults.push_back(
          {ScanFault::Kind::extra_data, frame_row(), passed.size + passed.stuffed, boundary.code});
    }
    if (done() || !log_->ran_out_at) co_return;
    // Where data has run out and a restart marker is lost too, an empty interval is no further fault.
    if (!marker::is_restart(boundary.code)) {
      while (bit_ == limit() && bytes_.boundaries().empty()) {
        if (!bytes_.slide_to(bit_ / 8)) co_await more_input;
      }
    }
    if (marker::is_restart(boundary.code) || bit_ != limit()) log_->ran_out_at.reset();
  } while (log_->ran_out_at);
}

}  // namespace jfif::entropy
