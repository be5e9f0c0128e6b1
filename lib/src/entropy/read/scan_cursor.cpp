#include "entropy/read/scan_cursor.hpp"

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
      log_(context.log),
      note_surplus_(context.note_surplus),
      skip_blocks_(std::move(skip_blocks)),
      bytes_(context.input, window_size, context.reach, scan, context.kernels, context.report,
             context.workspace.buffers),
      completes_frame_(scan.completes_frame),
      has_restarts_(scan.restart_interval != 0),
      zeros_are_busy_(reads_zeros_as_busy(scan)),
      is_padded_(!scan.is_arithmetic),
      largest_size_(scan.largest_size()),
      mcu_count_(scan.mcu_count()),
      mcus_across_(scan.mcus_across),
      restart_interval_(scan.restart_interval != 0 ? scan.restart_interval : mcu_count_),
      height_(context.frame.height),
      frame_mcu_height_(scan.unit() * context.frame.max_sampling.vertical),
      mcus_down_frame_mcu_(scan.members.size() == 1
                               ? context.frame.components[scan.members[0].component].sampling.vertical
                               : 1),
      wanted_end_(std::min(std::size_t{std::min(context.mcu_rows_wanted, scan.mcus_down)} *
                               mcus_down_frame_mcu_ * mcus_across_,
                           mcu_count_)) {
  start_interval(0);
  if (is_forgiving()) log_->cursor = this;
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

Resumable<> ScanCursor::skip_rest() {
  if (done()) co_return;
  bit_ = bit_ / 8 * 8;
  Surplus unread;
  co_await seek_marker(false, unread);
  start_interval(mcu_count_);
}

void ScanCursor::start_interval(std::size_t mcu) {
  assert(mcu >= interval_start_ && bit_ <= limit());
  mcu_ = interval_start_ = std::min(mcu, mcu_count_);
  interval_end_ = std::min(mcu_ + restart_interval_, mcu_count_);
}

void ScanCursor::note(const Rule& rule, const char* message, std::uint64_t position) {
  if (is_forgiving() || std::ranges::count(noted_, &rule) != 0) return;
  noted_.push_back(&rule);
  report_.add(rule, bytes_.file_offset(std::min(position, limit() / 8)), message);
}

Surplus::Padding ScanCursor::padding_at(std::uint64_t bit) const {
  const unsigned all = (1U << (8 - bit % 8) % 8) - 1;
  const unsigned bits = *bytes_.at(bit / 8) & all;
  if (bits == all) return Surplus::Padding::ones;
  return bits == 0 ? Surplus::Padding::zeros : Surplus::Padding::mixed;
}

void ScanCursor::end_interval() {
  if (!pass_due_marker()) begin(is_forgiving() ? go_to_next_interval() : finish_interval());
}

void ScanCursor::recover(std::uint64_t bit) {
  if (!is_forgiving()) return begin(fail(bit));
  log_->faults.push_back({ScanFault::Kind::bad_code, frame_row()});
  bit_ = std::min(bit, limit());
  begin(go_to_next_interval());
}

void ScanCursor::begin(Resumable<> move) {
  move_ = std::move(move);
  is_waiting_ = !move_.has_ended();
}

bool ScanCursor::pass_due_marker() {
  if (bytes_.boundaries().empty() || round_up(bit_, 8) != limit() || bytes_.has_zeros()) return false;
  const ScanBytes::Boundary& next = bytes_.boundaries().front();
  const bool is_due = done() ? next.ends_scan : next.code == marker::rst0 + due_restart_number();
  if (!is_due || padding_at(bit_) != Surplus::Padding::ones) return false;
  bit_ = limit();
  if (!done()) pass_boundary();
  start_interval(mcu_);
  return true;
}

Resumable<> ScanCursor::finish_interval() {
  while (!has_whole_mcu() && bytes_.boundaries().empty()) co_await more_input;
  if (pass_due_marker()) co_return;
  const std::uint64_t offset = bytes_.file_offset(ceil_div(bit_, 8));
  const std::size_t first = interval_start_;
  const std::size_t expected = mcu_;
  const std::uint64_t data_end = round_up(bit_, 8);

  const bool was_zeroed = bytes_.pass_zeros(bit_ / 8) && zeros_are_busy_;
  const Surplus surplus = co_await pass_surplus();
  const ScanBytes::Boundary boundary = bytes_.boundaries().front();
  const bool has_surplus = bit_ != data_end;
  const bool is_damaged = has_surplus && (surplus.is_damage() || (done() && count_ != Count::confirmed));
  if (is_padded_ && surplus.padding != Surplus::Padding::ones && !is_damaged) {
    report_.add(rules::padding, offset - 1, "the last byte of data is not padded with 1-bits");
  }

  const std::size_t next = co_await pass_marker(surplus, !has_surplus && !was_zeroed);
  start_interval(next);
  bytes_.pass_zeros(bit_ / 8);
  if (was_zeroed && !is_damaged) {
    report_damage(rules::zeroed_data, offset,
                  "a stretch of the scan's data before here has been overwritten with zeros", first,
                  expected);
  }
  if (mcu_ != expected && boundary.ends_scan && !has_surplus) {
    const bool is_cut_off = boundary.code == 0;
    report_damage(rules::short_data, offset, words_for_early_end(boundary, expected, true),
                  !is_cut_off        ? first
                  : completes_frame_ ? expected
                                     : 0,
                  mcu_);
  } else if (mcu_ != expected) {
    // This interval may look whole by chance, with the loss inside it.
    report_damage(rules::restart_sequence, offset, "a restart marker is missing",
                  boundary.code == 0 && !completes_frame_ ? 0 : first, mcu_);
  } else if (has_surplus) {
    const std::string message =
        counted(boundary.file_offset - offset, "byte") + " of data beyond the last block";
    // Between scans they may have been the tables of the next.
    const bool is_between_scans = done() && !completes_frame_;
    if (is_damaged) {
      report_damage(rules::extra_data, offset, message, is_between_scans ? 0 : first, expected);
      co_return;
    }
    report_.add(rules::extra_data, offset, message);
    if (done() && note_surplus_) note_surplus_(offset, boundary.file_offset - offset, surplus.is_binary());
  }
}

Resumable<Surplus> ScanCursor::pass_surplus() {
  const std::uint64_t last_bit = bit_;
  Surplus surplus{.padding = is_padded_ ? padding_at(bit_) : Surplus::Padding::none,
                  .has_data_after = !done() || !completes_frame_};
  bit_ = round_up(bit_, 8);
  if (bit_ == limit() && !done() && marker::is_restart(bytes_.boundaries().front().code)) co_return surplus;
  surplus.began_in_blocks = is_amid_fill();
  if (skip_blocks_) co_await try_as_blocks(last_bit, surplus);
  co_await seek_marker(!done(), surplus);
  const std::uint8_t code = bytes_.boundaries().front().code;
  surplus.ends_at_due_marker = code == marker::eoi || code == marker::dnl || marker::is_restart(code) ||
                               (code != 0 && !completes_frame_);
  co_return surplus;
}

bool ScanCursor::is_amid_fill() const {
  constexpr std::size_t reach = 32;
  static_assert(reach < ScanBytes::history);
  if (bit_ / 8 < reach || limit() - bit_ < 8 * reach) return false;
  const Bytes around(bytes_.at(bit_ / 8 - reach), 2 * reach);
  return std::ranges::count(around, around[0]) == std::ssize(around);
}

Resumable<> ScanCursor::try_as_blocks(std::uint64_t bit, Surplus& surplus) {
  surplus.was_tried_as_blocks = true;
  if (bit_ == limit()) {
    // A frame that is too short for its data can end with an interval, and the surplus then starts a new one.
    if (!done() || !has_restarts_ || !marker::is_restart(bytes_.boundaries().front().code)) co_return;
    pass_boundary();
    ++surplus.restart_markers;
    bit = bit_;
  }

  constexpr std::uint64_t enough_bytes = 64 << 10;  // Chance does not keep up valid codes for so long.
  std::uint64_t blocks = 0;
  for (;;) {
    pass_bytes_to(ceil_div(bit, 8), surplus);
    while (!has_whole_mcu()) co_await more_input;
    if (surplus.size >= enough_bytes || (bit_ == limit() && padding_at(bit) == Surplus::Padding::ones)) break;
    BitReader reader(bytes_.at(bit / 8), bit % 8);
    const std::size_t more = skip_blocks_(reader);
    bit = bit / 8 * 8 + reader.position();
    constexpr std::size_t flat_block_bits = 16;
    if (blocks == 0) surplus.blocks_are_flat = reader.position() <= flat_block_bits * more;
    if (more == 0 || bit > limit()) co_return;
    blocks += more;
  }
  surplus.whole_blocks = blocks;
}

Resumable<> ScanCursor::fail(std::uint64_t bit) {
  const bool ran_out = bit + 16 > limit() && !bytes_.boundaries().empty();
  const ScanBytes::Boundary met = ran_out ? bytes_.boundaries().front() : ScanBytes::Boundary{};
  const bool is_cut_off = ran_out && met.code == 0;
  bit_ = std::min(bit, limit()) / 8 * 8;
  const std::uint64_t offset = bytes_.file_offset(ran_out ? limit() / 8 : bit_ / 8);
  const bool was_zeroed = bytes_.pass_zeros(bit_ / 8) && zeros_are_busy_;
  // A cut spoils nothing before it, but any other fault may have begun anywhere in its interval.
  std::size_t first = is_cut_off && !was_zeroed ? mcu_ : interval_start_;
  if (is_cut_off && !completes_frame_) first = 0;

  Surplus passed;
  co_await seek_marker(interval_end_ != mcu_count_, passed);
  const std::string message =
      ran_out ? words_for_early_end(met, mcu_, bytes_.boundaries().front().file_offset == met.file_offset)
              : "the scan's data has an invalid code";
  const std::size_t next = co_await pass_marker(passed, false);
  start_interval(next);
  bytes_.pass_zeros(bit_ / 8);
  report_damage(ran_out ? rules::short_data : rules::bad_code, offset, message, first, mcu_);
}

std::string ScanCursor::words_for_early_end(const ScanBytes::Boundary& met, std::size_t mcu,
                                            bool is_heeded) const {
  const std::uint8_t code = met.code;
  if (code == 0) return "the file is cut off";
  const bool leads_to_scan = code == marker::sos || code == marker::dht || code == marker::dac ||
                             code == marker::dqt || code == marker::dri;
  const bool may_belong = is_heeded && (code == marker::eoi || code == marker::dnl ||
                                        marker::is_restart(code) || (leads_to_scan && !completes_frame_));
  const char* cause = may_belong ? ""
                      : code == marker::rst0 && !has_restarts_
                          ? ", probably because no DRI segment declares the restart markers"
                          : ", probably an unstuffed FF: in scan data each FF needs a 00 after it";
  return text("the scan's data ends early: the marker FF ", in_hex(code), " stands at MCU ", mcu, " of ",
              mcu_count_, cause);
}

void ScanCursor::pass_bytes_to(std::uint64_t position, Surplus& passed) {
  passed.add({bytes_.at(bit_ / 8), static_cast<std::size_t>(position - bit_ / 8)});
  bit_ = 8 * position;
}

Resumable<> ScanCursor::seek_marker(bool more_expected, Surplus& passed) {
  for (;;) {
    pass_bytes_to(limit() / 8, passed);
    if (bytes_.boundaries().empty()) {
      if (!bytes_.slide_to(bit_ / 8)) co_await more_input;
      continue;
    }
    const ScanBytes::Boundary next = bytes_.boundaries().front();
    if (more_expected ? marker::is_restart(next.code) : next.ends_scan) co_return;
    if (next.ends_scan) {
      const bool is_false_end = co_await bytes_.overrule_end();
      if (!is_false_end) co_return;
    }
    ++(has_restarts_ && marker::is_restart(next.code) ? passed.restart_markers : passed.false_markers);
    pass_boundary();
  }
}

void ScanCursor::pass_boundary() {
  bytes_.pass_boundary();
  bit_ += 16;
}

Resumable<std::size_t> ScanCursor::pass_marker(const Surplus& passed, bool after_clean_interval) {
  const ScanBytes::Boundary boundary = bytes_.boundaries().front();
  if (boundary.ends_scan) {
    weigh_count_at_end(passed, boundary.code == 0);
    co_return mcu_count_;
  }
  const std::size_t missing =
      (std::size_t{boundary.code} + restart_numbers - due_restart_number()) % restart_numbers;
  if (missing != 0 || !after_clean_interval)
    co_return co_await resume_after_damage(missing, after_clean_interval);
  pass_boundary();
  co_return interval_end_;
}

void ScanCursor::report_damage(const Rule& rule, std::uint64_t offset, const std::string& message,
                               std::size_t first_mcu, std::size_t end_mcu) {
  report_.add(rule, offset, message,
              rows_of(count_ == Count::doubtful ? std::min(first_mcu, first_resumed_) : first_mcu, end_mcu));
}

RowRange ScanCursor::rows_of(std::size_t first_mcu, std::size_t end_mcu) const {
  const auto top_of = [&](std::size_t mcu_row) {
    return static_cast<std::uint32_t>(
        std::min<std::size_t>(mcu_row * frame_mcu_height_ / mcus_down_frame_mcu_, height_));
  };
  return {std::min(top_of(first_mcu / mcus_across_), height_ - 1), top_of(ceil_div(end_mcu, mcus_across_))};
}

}  // namespace jfif::entropy
