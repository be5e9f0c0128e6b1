// The loop over an arithmetic-coded scan, of blocks or of lossless samples. A model reads its MCUs:
//
//   restart()                         an interval begins
//   begin(mcus)                       a stretch of one row begins
//   read(decoder, column)             returns whether the MCU's codes were valid
//   end(mcus)                         these were good
//   lose(mcus)                        forget what was read of these
//   finish()                          the scan has ended
#pragma once

#include "entropy/arithmetic/arithmetic_decoder.hpp"
#include "entropy/read/scan_cursor.hpp"
#include "simd/compiled_for.hpp"

namespace jfif::entropy {

/// A coefficient is at most 33 decisions, of at most 15 bits each.
inline constexpr std::size_t max_arithmetic_mcu_bytes = max_blocks_in_mcu * 64 * 33 * 15 / 8 + 64;

/// Reads one restart interval.
///
/// Data that was cut off looks like data whose last zeros were left out, at first. So the cursor stays behind
/// at the first MCU that passes the data's end, until the interval ends or the zeros have become too many.
template <class Model>
class ArithmeticInterval {
 public:
  /// has_input() must hold. The scan's data starts at `scan_offset` in the file.
  ArithmeticInterval(Model& model, ScanCursor& cursor, const ScanContext& context, const Scan& scan,
                     std::uint64_t scan_offset)
      : model_(model),
        cursor_(cursor),
        context_(context),
        across_(scan.mcus_across),
        scan_offset_(scan_offset),
        mcu_(cursor.mcu()),
        end_(mcu_ + cursor.mcus_left_in_interval()),
        lacks_data_(cursor.bit() == cursor.limit() && scan.spectral_start == 0 &&
                    scan.approximation_high == 0),
        decoder_(cursor.bytes(), cursor.bit() / 8, cursor.limit() / 8, tail_) {
    model.restart();
  }

  /// Whether the coming MCU has arrived. It changes the statistics, so it cannot be tried and read again.
  static bool has_input(ScanCursor& cursor) {
    if (!cursor.bytes().boundaries().empty()) return true;
    cursor.look_ahead(max_arithmetic_mcu_bytes);
    return !cursor.bytes().boundaries().empty() ||
           cursor.bytes().end() - cursor.bit() / 8 >= max_arithmetic_mcu_bytes;
  }

  /// Returns whether the interval goes on.
  bool read_stretch() {
    const std::uint64_t limit = cursor_.limit();
    decoder_.look_at(cursor_.bytes(), limit / 8);
    const bool is_valid =
        read_until(cursor_.bytes().boundaries().empty() ? limit - 8 * max_arithmetic_mcu_bytes
                   : decoder_.bit() <= limit            ? limit
                                                        : UINT64_MAX);
    const std::uint64_t bit = std::min(decoder_.bit(), limit);
    const bool is_too_short =
        lacks_data_ &&
        std::max<std::uint64_t>(end_ - cursor_.mcu(), decoder_.bit() - bit) > most_without_data;
    const bool ran_out = (tail_.is_false() || is_too_short) && !cursor_.is_forgiving();
    // Not where the window ends, which depends on how the bytes arrive.
    if (!is_valid || ran_out || mcu_ == end_ || mcu_ % across_ == 0) {
      context_.workspace.throw_if_cancelled();
      context_.work->spend(decoder_.take_decisions(), scan_offset_ + bit / 8);
    }
    if (!is_valid || ran_out) {
      catch_up(std::min(sure_end_, end_ - 1), bit);
      if (!cursor_.is_forgiving()) model_.lose({cursor_.mcu(), mcu_ + (is_valid ? 0 : 1) - cursor_.mcu()});
      cursor_.recover(bit);
    } else if (mcu_ != end_) {
      catch_up(sure_end_, bit);
      return true;
    } else if (decoder_.is_past_end() && cursor_.bytes().boundaries().front().code == 0) {
      // With no marker after them, the last MCUs may be right, but nothing shows it.
      catch_up(std::min(sure_end_, end_ - 1), bit);
      cursor_.recover(bit);
    } else {
      catch_up(end_, round_up(bit, 8));
    }
    return false;
  }

 private:
  /// More MCUs or bits than this are not all zeros by chance, except in a progression's later scans.
  static constexpr std::size_t most_without_data = 64;

  /// Reads within a row, until an MCU ends past `stop`. Returns whether all were valid.
  bool read_until(std::uint64_t stop) {
    const std::size_t first = mcu_ % across_;
    const std::size_t last = std::min(across_, first + (end_ - mcu_));
    const bool was_sure = !decoder_.is_past_end();
    model_.begin({mcu_, last - first});
    std::size_t column = first;
    const bool is_valid = compiled_for(context_.kernels.isa, [&] {
      ArithmeticDecoder decoder = decoder_;
      std::size_t next = first;
      bool is_good = true;
      do {
        is_good = model_.read(decoder, next);
      } while (is_good && ++next != last && decoder.bit() <= stop);
      column = next;
      decoder_ = decoder;
      return is_good;
    });
    model_.end({mcu_, column - first});
    mcu_ += column - first;
    if (was_sure) sure_end_ = mcu_ - (is_valid && decoder_.is_past_end() ? 1 : 0);
    return is_valid;
  }

  void catch_up(std::size_t mcu, std::uint64_t bit) { cursor_.advance(mcu - cursor_.mcu(), bit); }

  Model& model_;
  ScanCursor& cursor_;
  const ScanContext& context_;
  std::size_t across_;
  std::uint64_t scan_offset_;
  std::size_t mcu_;
  std::size_t end_;
  std::size_t sure_end_ = mcu_;  // The MCUs before it lie within the data.
  bool lacks_data_;
  ZeroTail tail_;
  ArithmeticDecoder decoder_;
};

template <class Model, class Target>
Resumable<> read_arithmetic_scan(ScanContext context, const Scan& scan, Target target) {
  using Interval = ArithmeticInterval<Model>;
  constexpr std::size_t window_size = 128 << 10;
  const std::uint64_t offset = context.input.offset();
  Model model(context, scan, target);
  ScanCursor cursor(context, scan, window_size);
  while (!cursor.done()) {
    while (!Interval::has_input(cursor)) co_await more_input;
    for (Interval interval(model, cursor, context, scan, offset); interval.read_stretch();) {
      while (!Interval::has_input(cursor)) co_await more_input;
    }
    while (!cursor.resume()) co_await more_input;
  }
  model.finish();
}

}  // namespace jfif::entropy
