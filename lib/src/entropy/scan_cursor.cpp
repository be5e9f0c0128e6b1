#include "entropy/scan_cursor.hpp"

#include "base/text.hpp"
#include "model/markers.hpp"

namespace jfif::entropy {

ScanCursor::ScanCursor(const ScanContext& context, const Scan& scan, std::size_t window_size)
    : report_(context.report),
      bytes_(context.input, window_size, context.kernels, context.report),
      mcu_count_(scan.mcu_count()),
      mcus_across_(scan.mcus_across),
      restart_interval_(scan.restart_interval != 0 ? scan.restart_interval : mcu_count_),
      height_(context.frame.height),
      frame_mcu_height_(context.frame.mcu_height()),
      mcus_down_frame_mcu_(scan.members.size() == 1
                               ? context.frame.components[scan.members[0].component].sampling.vertical
                               : 1) {
  start_interval(0);
}

void ScanCursor::start_interval(std::size_t mcu) {
  mcu_ = interval_start_ = std::min(mcu, mcu_count_);
  interval_end_ = std::min(mcu_ + restart_interval_, mcu_count_);
}

void ScanCursor::note_once(const Rule& rule, const char* message) {
  if (std::ranges::count(noted_, &rule) != 0) return;
  noted_.push_back(&rule);
  report_.add(rule, bytes_.file_offset(bit_ / 8), message);
}

void ScanCursor::finish_interval() {
  const std::uint64_t last_byte = bit_ / 8;
  const unsigned padding = (8 - bit_ % 8) % 8;
  const bool padded_with_ones = (~*bytes_.at(last_byte) & ((1 << padding) - 1)) == 0;
  bit_ += padding;
  look_ahead(max_mcu_bytes);
  const std::uint64_t data_end = bit_ / 8;
  const std::uint64_t offset = bytes_.file_offset(data_end);
  const std::size_t first = interval_start_;
  const std::size_t expected = mcu_;

  const bool only_zeros = seek_marker(expected != mcu_count_);
  const ScanBytes::Boundary boundary = bytes_.boundaries().front();
  const bool has_extra_bytes = bit_ / 8 != data_end;
  // Damage often ends an interval early without any bad code. Proper padding tells stray bytes from that.
  const bool is_sound = padded_with_ones || only_zeros;
  if (!padded_with_ones && is_sound) {
    report_.add(rules::padding, offset - 1, "the last byte of data is not padded with 1-bits");
  }
  const auto extra = [&] {
    return counted(boundary.file_offset - offset, "byte") + " of data beyond the last block";
  };

  start_interval(pass_marker(!has_extra_bytes));
  if (mcu_ != expected) {
    const bool is_cut = boundary.ends_scan && !has_extra_bytes;
    report_.add(is_cut ? rules::short_data : rules::restart_sequence, offset,
                is_cut ? "the scan's data ends early" : "a restart marker is missing",
                rows_of(is_sound ? expected : first, mcu_));
  } else if (has_extra_bytes) {
    report_.add(rules::extra_data, offset, extra(), is_sound ? RowRange{} : rows_of(first, expected));
  }
}

void ScanCursor::fail(std::uint64_t bit) {
  const bool ran_out = bit + 16 > limit() && !bytes_.boundaries().empty();
  const bool at_file_end = ran_out && bytes_.boundaries().front().code == 0;
  bit_ = std::min(bit, limit()) / 8 * 8;
  const std::uint64_t offset = bytes_.file_offset(ran_out ? limit() / 8 : bit_ / 8);
  // A cut spoils nothing before it, but any other fault may have begun anywhere in its interval.
  const std::size_t first = at_file_end || restart_interval_ >= mcu_count_ ? mcu_ : interval_start_;
  seek_marker(interval_end_ != mcu_count_);
  start_interval(pass_marker(false));
  if (ran_out) {
    report_.add(rules::short_data, offset, at_file_end ? "the file is cut off" : "the scan's data ends early",
                rows_of(first, mcu_));
  } else {
    report_.add(rules::bad_code, offset, "the scan's data has an invalid code", rows_of(first, mcu_));
  }
}

bool ScanCursor::seek_marker(bool more_expected) {
  bool only_zeros = true;
  for (;;) {
    const Bytes passed(bytes_.at(bit_ / 8), static_cast<std::size_t>(limit() - bit_) / 8);
    only_zeros = only_zeros && std::ranges::all_of(passed, [](std::uint8_t byte) { return byte == 0; });
    bit_ = limit();
    if (bytes_.boundaries().empty()) {
      bytes_.slide_to(bit_ / 8);
      continue;
    }
    const ScanBytes::Boundary next = bytes_.boundaries().front();
    if (more_expected && marker::is_restart(next.code)) return only_zeros;
    if (next.ends_scan && !(more_expected && bytes_.overrule_end())) return only_zeros;
    bytes_.pass_boundary();
    bit_ += 16;
  }
}

std::size_t ScanCursor::pass_marker(bool after_clean_interval) {
  const ScanBytes::Boundary boundary = bytes_.boundaries().front();
  if (boundary.ends_scan) return mcu_count_;
  bytes_.pass_boundary();
  bit_ += 16;

  // Markers count modulo 8, so the number says how many intervals went missing.
  const std::size_t expected = interval_start_ / restart_interval_ % 8;
  const std::size_t number = boundary.code - marker::rst0;
  std::size_t missing = (number + 8 - expected) % 8;
  if (missing != 0) {
    // Unless the number itself is wrong, which the next marker gives away by not following on from it.
    look_ahead(bytes_.capacity() / 2);
    const std::uint8_t next = bytes_.boundaries().empty() ? 0 : bytes_.boundaries().front().code;
    const bool is_misnumbered =
        marker::is_restart(next) ? next != marker::rst0 + (number + 1) % 8 : after_clean_interval;
    if (is_misnumbered) {
      missing = 0;
      report_.add(rules::restart_sequence, boundary.file_offset,
                  text("RST", number, " stands where RST", expected, " should"),
                  rows_of(interval_end_, std::min(interval_end_ + restart_interval_, mcu_count_)));
    }
  }
  const std::size_t resume = interval_end_ + missing * restart_interval_;
  if (resume >= mcu_count_) seek_marker(false);
  return resume;
}

RowRange ScanCursor::rows_of(std::size_t first_mcu, std::size_t end_mcu) const {
  const auto top_of = [&](std::size_t mcu_row) {
    return static_cast<std::uint32_t>(
        std::min<std::size_t>(mcu_row * frame_mcu_height_ / mcus_down_frame_mcu_, height_));
  };
  return {std::min(top_of(first_mcu / mcus_across_), height_ - 1), top_of(ceil_div(end_mcu, mcus_across_))};
}

}  // namespace jfif::entropy
