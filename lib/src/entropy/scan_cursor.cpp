#include "entropy/scan_cursor.hpp"

#include "base/text.hpp"
#include "model/markers.hpp"

namespace jfif::entropy {
namespace {

/// Whether a run of zero bytes would read as blocks in which every coefficient has one value, as no picture's
/// do.
bool reads_zeros_as_busy(const Scan& scan) {
  return scan.spectral_start == 0 && std::ranges::any_of(scan.members, [](const Scan::Member& member) {
           return member.ac != nullptr && !member.ac->symbols.empty() && member.ac->symbols[0] % 16 != 0;
         });
}

}  // namespace

ScanCursor::ScanCursor(const ScanContext& context, const Scan& scan, std::size_t window_size,
                       SkipBlocks skip_blocks)
    : report_(context.report),
      note_surplus_(context.note_surplus),
      skip_blocks_(std::move(skip_blocks)),
      bytes_(context.input, window_size, scan.blocks_in_mcu(), context.kernels, context.report,
             context.workspace.buffers),
      completes_frame_(scan.completes_frame),
      has_restarts_(scan.restart_interval != 0),
      zeros_are_busy_(reads_zeros_as_busy(scan)),
      mcu_count_(scan.mcu_count()),
      mcus_across_(scan.mcus_across),
      restart_interval_(scan.restart_interval != 0 ? scan.restart_interval : mcu_count_),
      height_(context.frame.height),
      frame_mcu_height_(context.frame.mcu_height()),
      mcus_down_frame_mcu_(scan.members.size() == 1
                               ? context.frame.components[scan.members[0].component].sampling.vertical
                               : 1),
      wanted_end_(std::min(std::size_t{std::min(context.mcu_rows_wanted, context.frame.mcus_down)} *
                               mcus_down_frame_mcu_ * mcus_across_,
                           mcu_count_)) {
  start_interval(0);
}

std::size_t ScanCursor::bytes_wanted() const {
  const std::uint64_t ahead = bytes_.end() - bit_ / 8;
  if (wanted_end_ == mcu_count_ || (mcu_ == 0 && !bytes_.is_last())) return static_cast<std::size_t>(ahead);
  const std::uint64_t guess =
      bytes_.is_last() ? ahead * mcus_wanted() / (mcu_count_ - mcu_) : bit_ / 8 * mcus_wanted() / mcu_;
  return static_cast<std::size_t>(std::min(guess + guess / 32, ahead));
}

std::size_t ScanCursor::guess_mcu_bits() const {
  constexpr std::size_t usual = 256;
  if (done() || (mcu_ == 0 && !bytes_.is_last())) return usual;
  return static_cast<std::size_t>(bytes_.is_last() ? (8 * bytes_.end() - bit_) / (mcu_count_ - mcu_)
                                                   : bit_ / mcu_);
}

void ScanCursor::skip_rest() {
  if (done()) return;
  bit_ = bit_ / 8 * 8;
  seek_marker(false);
  start_interval(mcu_count_);
}

void ScanCursor::start_interval(std::size_t mcu) {
  assert(mcu >= interval_start_ && bit_ <= limit());
  mcu_ = interval_start_ = std::min(mcu, mcu_count_);
  interval_end_ = std::min(mcu_ + restart_interval_, mcu_count_);
}

void ScanCursor::note_once(const Rule& rule, const char* message, std::size_t position) {
  if (std::ranges::count(noted_, &rule) != 0) return;
  noted_.push_back(&rule);
  report_.add(rule, bytes_.file_offset(std::min<std::uint64_t>(bit_ / 8 + position / 8, limit() / 8)),
              message);
}

Surplus::Padding ScanCursor::padding_at(std::uint64_t bit) const {
  const unsigned all = (1U << (8 - bit % 8) % 8) - 1;
  const unsigned bits = *bytes_.at(bit / 8) & all;
  if (bits == all) return Surplus::Padding::ones;
  return bits == 0 ? Surplus::Padding::zeros : Surplus::Padding::mixed;
}

bool ScanCursor::ends_cleanly() const {
  return done() && round_up(bit_, 8) == limit() && bytes_.boundaries().front().ends_scan &&
         padding_at(bit_) == Surplus::Padding::ones && !bytes_.has_zeros();
}

void ScanCursor::finish_interval() {
  look_ahead(max_mcu_bytes);
  if (ends_cleanly()) {
    bit_ = limit();
    return start_interval(mcu_count_);
  }
  const std::uint64_t offset = bytes_.file_offset(ceil_div(bit_, 8));
  const std::size_t first = interval_start_;
  const std::size_t expected = mcu_;
  const std::uint64_t data_end = round_up(bit_, 8);

  const bool was_zeroed = bytes_.pass_zeros(bit_ / 8) && zeros_are_busy_;
  const Surplus surplus = pass_surplus();
  const ScanBytes::Boundary boundary = bytes_.boundaries().front();
  const bool has_surplus = bit_ != data_end;
  const bool is_damaged = has_surplus && surplus.is_damage();
  if (surplus.padding != Surplus::Padding::ones && !is_damaged) {
    report_.add(rules::padding, offset - 1, "the last byte of data is not padded with 1-bits");
  }

  start_interval(pass_marker(!has_surplus));
  bytes_.pass_zeros(bit_ / 8);
  if (was_zeroed && !is_damaged) {
    report_.add(rules::zeroed_data, offset,
                "a stretch of the scan's data before here has been overwritten with zeros",
                rows_of(first, expected));
  }
  if (mcu_ != expected) {
    const bool is_cut = boundary.ends_scan && !has_surplus;
    // After a lost marker, what is left over is the next interval, and this one is padded as it should be.
    const bool is_sound = surplus.is_fill || surplus.padding == Surplus::Padding::ones;
    const bool lacks_scans = boundary.code == 0 && !completes_frame_;
    const std::size_t first_spoilt = is_sound ? expected : first;
    report_.add(is_cut ? rules::short_data : rules::restart_sequence, offset,
                is_cut ? "the scan's data ends early" : "a restart marker is missing",
                rows_of(lacks_scans ? 0 : first_spoilt, mcu_));
  } else if (has_surplus) {
    report_.add(rules::extra_data, offset,
                counted(boundary.file_offset - offset, "byte") + " of data beyond the last block",
                is_damaged ? rows_of(first, expected) : RowRange{});
    if (done() && !is_damaged && note_surplus_) note_surplus_(offset, surplus.is_binary());
  }
}

Surplus ScanCursor::pass_surplus() {
  const std::uint64_t last_bit = bit_;
  Surplus surplus{.padding = padding_at(bit_), .has_data_after = !done() || !completes_frame_};
  bit_ = round_up(bit_, 8);
  if (bit_ == limit() && !done() && marker::is_restart(bytes_.boundaries().front().code)) return surplus;
  surplus.began_in_blocks = is_amid_fill();
  if (skip_blocks_) try_as_blocks(last_bit, surplus);
  seek_marker(!done(), surplus);
  const std::uint8_t code = bytes_.boundaries().front().code;
  surplus.ends_at_due_marker = code == marker::eoi || code == marker::dnl || marker::is_restart(code) ||
                               (code != 0 && !completes_frame_);
  return surplus;
}

bool ScanCursor::is_amid_fill() const {
  constexpr std::size_t reach = 32;
  static_assert(reach < ScanBytes::history);
  if (bit_ / 8 < reach || limit() - bit_ < 8 * reach) return false;
  const Bytes around(bytes_.at(bit_ / 8 - reach), 2 * reach);
  return std::ranges::count(around, around[0]) == std::ssize(around);
}

void ScanCursor::try_as_blocks(std::uint64_t bit, Surplus& surplus) {
  surplus.was_tried_as_blocks = true;
  if (bit_ == limit()) {
    // A frame that is too short for its data can end with an interval, and the surplus then starts a new one.
    if (!done() || !has_restarts_ || !marker::is_restart(bytes_.boundaries().front().code)) return;
    bytes_.pass_boundary();
    bit = bit_ += 16;
    look_ahead(max_mcu_bytes);
  }

  constexpr std::uint64_t enough_bytes = 64 << 10;  // Chance does not keep up valid codes for so long.
  std::uint64_t blocks = 0;
  for (;;) {
    pass_bytes_to(ceil_div(bit, 8), surplus);
    look_ahead(max_mcu_bytes);
    if (surplus.size >= enough_bytes || (bit_ == limit() && padding_at(bit) == Surplus::Padding::ones)) break;
    BitReader reader(bytes_.at(bit / 8), bit % 8);
    const std::size_t more = skip_blocks_(reader);
    bit = bit / 8 * 8 + reader.position();
    constexpr std::size_t flat_block_bits = 16;
    if (blocks == 0) surplus.blocks_are_flat = reader.position() <= flat_block_bits * more;
    if (more == 0 || bit > limit()) return;
    blocks += more;
  }
  surplus.whole_blocks = blocks;
}

void ScanCursor::fail(std::uint64_t bit) {
  const bool ran_out = bit + 16 > limit() && !bytes_.boundaries().empty();
  const bool at_file_end = ran_out && bytes_.boundaries().front().code == 0;
  bit_ = std::min(bit, limit()) / 8 * 8;
  const std::uint64_t offset = bytes_.file_offset(ran_out ? limit() / 8 : bit_ / 8);
  const bool was_zeroed = bytes_.pass_zeros(bit_ / 8) && zeros_are_busy_;
  // A cut spoils nothing before it, but any other fault may have begun anywhere in its interval.
  const std::size_t first = at_file_end && !was_zeroed ? mcu_ : interval_start_;
  seek_marker(interval_end_ != mcu_count_);
  start_interval(pass_marker(false));
  bytes_.pass_zeros(bit_ / 8);
  if (ran_out) {
    report_.add(rules::short_data, offset, at_file_end ? "the file is cut off" : "the scan's data ends early",
                rows_of(at_file_end && !completes_frame_ ? 0 : first, mcu_));
  } else {
    report_.add(rules::bad_code, offset, "the scan's data has an invalid code", rows_of(first, mcu_));
  }
}

void ScanCursor::pass_bytes_to(std::uint64_t position, Surplus& passed) {
  passed.add({bytes_.at(bit_ / 8), static_cast<std::size_t>(position - bit_ / 8)});
  bit_ = 8 * position;
}

void ScanCursor::seek_marker(bool more_expected, Surplus& passed) {
  for (;;) {
    pass_bytes_to(limit() / 8, passed);
    if (bytes_.boundaries().empty()) {
      bytes_.slide_to(bit_ / 8);
      continue;
    }
    const ScanBytes::Boundary next = bytes_.boundaries().front();
    if (more_expected && marker::is_restart(next.code)) return;
    if (next.ends_scan && !(more_expected && bytes_.overrule_end())) return;
    if (!has_restarts_ || !marker::is_restart(next.code)) ++passed.false_markers;
    bytes_.pass_boundary();
    bit_ += 16;
  }
}

void ScanCursor::seek_marker(bool more_expected) {
  Surplus lost;
  seek_marker(more_expected, lost);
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
    const std::uint8_t next = bytes_.next_code(boundary.file_offset);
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
