#pragma once

#include <functional>

#include "base/workspace.hpp"
#include "entropy/read/huffman_decoder.hpp"
#include "entropy/read/scan_bytes.hpp"
#include "entropy/read/surplus.hpp"
#include "model/scan.hpp"
#include "model/work_limit.hpp"

namespace jfif::entropy {

inline constexpr std::size_t longest_reach = std::size_t{64} << 20;

class ScanCursor;

/// With one of these a scan is forgiving: it takes damage as FrameDecoder says, and tells of it here.
struct ScanLog {
  std::vector<ScanFault> faults;
  /// While the scan is being read.
  const ScanCursor* cursor = nullptr;
  /// The frame's MCU row in which the data ran out, unless a restart marker has come since.
  std::optional<std::uint32_t> ran_out_at;
};

/// What a scan is read with.
struct ScanContext {
  Input& input;
  const Frame& frame;
  const Kernels& kernels;
  Report& report;
  Workspace& workspace;
  LaneSizes lane_sizes;
  /// How far ahead the scan's end is sought after damage. In a stream, those bytes wait in memory.
  std::size_t reach = longest_reach;
  /// Reading stops after this many of the frame's MCU rows, unless damage leaves their place in doubt.
  std::uint32_t mcu_rows_wanted = UINT32_MAX;
  /// If set, it is told the bits of each block, numbered as in the scan. Lanes do not do that.
  std::function<void(std::size_t block, std::size_t bits)> count_bits{};
  /// If set, it is told where in the file harmless bytes begin that follow the scan's last block,
  /// how many they are, and whether they look like binary data.
  std::function<void(std::uint64_t offset, std::uint64_t size, bool is_binary)> note_surplus{};
  /// Only arithmetic-coded scans need it.
  WorkLimit* work = nullptr;
  ScanLog* log = nullptr;
};

/// Reads past the fewest blocks after which a scan's tables repeat. Returns how many, or 0 at a bad code.
using SkipBlocks = std::function<std::size_t(BitReader&)>;

/// A reader's place in a scan, in MCUs and in bits. It deals with restart markers and owns all recovery
/// from damage: after either, mcu() may have jumped over MCUs that are lost.
///
/// Any move may leave it waiting for input, and it then takes no other until resume() has succeeded. While it
/// is not waiting, bit() is at most limit(), and mcu() lies in the current interval unless the scan is done.
class ScanCursor {
 public:
  ScanCursor(const ScanContext& context, const Scan& scan, std::size_t window_size,
             SkipBlocks skip_blocks = {});

  [[nodiscard]] bool is_waiting() const { return is_waiting_; }
  /// Goes on with what the input has gained. Returns whether reading may be tried again.
  bool resume() {
    if (is_waiting_) is_waiting_ = !move_.resume();
    return !is_waiting_;
  }

  [[nodiscard]] bool done() const { return mcu_ == mcu_count_; }
  /// Zero once the rows that the context wants have been read, which may be before the scan is done.
  [[nodiscard]] std::size_t mcus_wanted() const { return wanted_end_ - std::min(mcu_, wanted_end_); }
  /// A guess at how many bytes those take. It is the whole window if they reach to the end of the scan.
  [[nodiscard]] std::size_t bytes_wanted() const;
  /// A guess at how many bits the coming MCUs take, each.
  [[nodiscard]] std::size_t guess_mcu_bits() const;
  [[nodiscard]] std::size_t mcu() const { return mcu_; }
  /// How many of the frame's MCU rows lie before it.
  [[nodiscard]] std::uint32_t frame_row() const;
  [[nodiscard]] bool is_forgiving() const { return log_ != nullptr; }
  [[nodiscard]] std::uint64_t bit() const { return bit_; }
  /// Of those that are wanted.
  [[nodiscard]] std::size_t mcus_left_in_interval() const {
    return std::min(interval_end_ - mcu_, mcus_wanted());
  }
  /// Whether predictions start afresh here.
  [[nodiscard]] bool at_interval_start() const { return mcu_ == interval_start_; }
  /// An MCU that ends past this bit has run into a marker, or out of the window.
  [[nodiscard]] std::uint64_t limit() const {
    return 8 * (bytes_.boundaries().empty() ? bytes_.end() : bytes_.boundaries().front().position);
  }

  /// As in Scan.
  [[nodiscard]] unsigned largest_size() const { return largest_size_; }

  [[nodiscard]] const ScanBytes& bytes() const { return bytes_; }
  /// Slides the window if fewer than `wanted` bytes lie ahead in it.
  void look_ahead(std::size_t wanted) {
    if (bytes_.end() - bit_ / 8 < wanted) bytes_.slide_to(bit_ / 8);
  }
  /// Whether the coming MCU has arrived, however long it is.
  bool has_whole_mcu() {
    look_ahead(max_mcu_bytes);
    return has_end() || bytes_.end() - bit_ / 8 >= max_mcu_bytes;
  }

  /// Reads MCUs with read_mcu(BitReader&, mcu), which returns whether the codes were valid: at most `most`,
  /// and all in one interval. Returns how many were good. Unless has_whole_mcu(), which `IsWhole` promises,
  /// it goes on until one turns out not to have arrived, and waits to read that again.
  template <bool IsWhole = false, class ReadMcu>
  std::size_t read(std::size_t most, ReadMcu read_mcu) {
    assert(most != 0 && mcus_wanted() != 0 && !is_waiting_);
    const bool may_be_cut = !IsWhole && !has_whole_mcu();
    const std::uint64_t margin = may_be_cut ? longest_code : has_end() ? 0 : 8 * max_mcu_bytes;
    const std::uint64_t origin = bit_ / 8 * 8;
    const std::uint64_t last_bit = limit() - origin;
    const std::uint64_t last_start = std::max(8 * bytes_.end() - origin, margin) - margin;
    most = std::min(most, mcus_left_in_interval());
    const auto stop = static_cast<std::size_t>(std::min(last_bit, last_start));
    if (is_forgiving()) bytes_.mask_boundary(bit_ / 8, most);
    BitReader reader(bytes_.at(bit_ / 8), bit_ % 8);
    const std::size_t first = mcu_;
    std::size_t count = 0;
    std::size_t start = 0;
    bool is_valid = true;
    do {
      start = reader.position();
      is_valid = read_mcu(reader, first + count++);
    } while (is_valid && count < most && reader.position() <= stop);
    if (is_forgiving()) bytes_.unmask_boundary();
    if (may_be_cut && !has_arrived(reader.position())) {
      advance(count - 1, origin + start);
      is_waiting_ = true;
      return count - 1;
    }
    if (!is_valid || reader.position() > last_bit) {
      mcu_ += count - 1;
      if (is_valid && is_forgiving()) {
        run_out();
        return count;
      }
      recover(origin + reader.position());
      return count - 1;
    }
    advance(count, origin + reader.position());
    return count;
  }

  /// Accepts MCUs of this interval that end at `bit`.
  void advance(std::size_t mcus, std::uint64_t bit) {
    assert(mcus <= mcus_left_in_interval() && bit >= bit_ && bit <= limit());
    mcu_ += mcus;
    bit_ = bit;
    if (mcu_ == interval_end_) end_interval();
  }

  /// Reports that the coming MCU has gone wrong at `bit`, and moves to where reading can go on.
  JFIF_NEVER_INLINE void recover(std::uint64_t bit);

  /// Moves to the end of the scan without reading what is left of it.
  Resumable<> skip_rest();

  /// Reports a harmless oddity, once for the scan.
  void note_once(const Rule& rule, const char* message) { note(rule, message, bit_ / 8); }
  /// Likewise during read(), at the BitReader's position: where that call began depends on the lanes, and the
  /// report must not.
  void note_once(const Rule& rule, const char* message, std::size_t position) {
    if (has_arrived(position)) note(rule, message, bit_ / 8 + position / 8);
  }
  /// For a forgiving scan, whose reader goes on after one: during read(), or with 0 after it.
  JFIF_NEVER_INLINE void note_bad_code(std::size_t position);

  /// So many bits are passed for a bad code.
  static constexpr unsigned bad_code_length = 17;

 private:
  static constexpr unsigned longest_code = 16;

  /// Of the intervals that have been lost. If it is doubtful, any further damage may mean that all since the
  /// first resumption is out of place.
  enum class Count : std::uint8_t { confirmed, unconfirmed, doubtful };

  /// Whether nothing that is yet to arrive has a say in the coming MCU.
  [[nodiscard]] bool has_end() const {
    return is_forgiving() ? !bytes_.boundaries().empty() : bytes_.is_last();
  }
  /// Whether the longest code that a BitReader may have at this position is all data.
  [[nodiscard]] bool has_arrived(std::size_t position) const {
    return has_end() || bit_ / 8 * 8 + position + longest_code <= 8 * bytes_.end();
  }
  // The readers' loops inline all that they can, and have no use for these.
  JFIF_NEVER_INLINE void note(const Rule& rule, const char* message, std::uint64_t position);
  JFIF_NEVER_INLINE void end_interval();
  void begin(Resumable<> move);
  /// Moves on if an interval ends just as it should, with no evidence to weigh. Returns whether it does.
  bool pass_due_marker();
  /// The coming MCU has been read, and ended with zeros in place of data.
  JFIF_NEVER_INLINE void run_out();
  /// All of a forgiving scan's recovery.
  Resumable<> go_to_next_interval();
  Resumable<> finish_interval();
  Resumable<> fail(std::uint64_t bit);
  /// Moves from the end of an interval's last block to the next restart marker or the scan's end.
  Resumable<Surplus> pass_surplus();
  [[nodiscard]] bool is_amid_fill() const;
  Resumable<> try_as_blocks(std::uint64_t bit, Surplus& surplus);
  /// Moves to the next restart marker or the scan's end, and adds what it passes to `passed`.
  Resumable<> seek_marker(bool more_expected, Surplus& passed);
  void pass_boundary();
  void pass_bytes_to(std::uint64_t position, Surplus& passed);
  [[nodiscard]] Surplus::Padding padding_at(std::uint64_t bit) const;
  /// Passes that marker, and returns the first MCU of the interval that it starts.
  Resumable<std::size_t> pass_marker(const Surplus& passed, bool after_clean_interval);
  /// `missing` is how many intervals the marker's number leaves out.
  Resumable<std::size_t> resume_after_damage(std::size_t missing, bool after_clean_interval);
  Resumable<std::size_t> pass_repeated_intervals(std::uint64_t count, std::uint64_t offset);
  void weigh_count_at_end(const Surplus& passed, bool is_cut_off);
  /// After the current one.
  [[nodiscard]] std::size_t intervals_left() const {
    return ceil_div(mcu_count_ - interval_end_, restart_interval_);
  }
  [[nodiscard]] std::size_t due_restart_number() const {
    return interval_start_ / restart_interval_ % restart_numbers;
  }
  void start_interval(std::size_t mcu);
  /// `is_heeded` says that reading stops or restarts at the marker, and does not pass it as damage.
  [[nodiscard]] std::string words_for_early_end(const ScanBytes::Boundary& met, std::size_t mcu,
                                                bool is_heeded) const;
  void report_damage(const Rule& rule, std::uint64_t offset, const std::string& message,
                     std::size_t first_mcu, std::size_t end_mcu);
  [[nodiscard]] RowRange rows_of(std::size_t first_mcu, std::size_t end_mcu) const;

  Report& report_;
  ScanLog* log_;
  decltype(ScanContext::note_surplus) note_surplus_;
  SkipBlocks skip_blocks_;
  ScanBytes bytes_;
  bool completes_frame_;
  bool has_restarts_;
  bool zeros_are_busy_;
  bool is_padded_;  // Arithmetic codes end with a whole byte.
  unsigned largest_size_;
  std::size_t mcu_count_;
  std::size_t mcus_across_;
  std::size_t restart_interval_;
  std::uint32_t height_;
  std::uint32_t frame_mcu_height_;
  std::uint32_t mcus_down_frame_mcu_;  // More than one only when a component is scanned alone.
  std::size_t wanted_end_;

  std::uint64_t bit_ = 0;
  std::size_t mcu_ = 0;
  std::size_t interval_start_ = 0;
  std::size_t interval_end_ = 0;
  std::uint64_t bad_codes_end_ = 0;  // An MCU may be read twice.
  std::size_t first_resumed_ = SIZE_MAX;
  Count count_ = Count::confirmed;
  std::vector<const Rule*> noted_;
  Resumable<> move_;  // Past a marker or damage.
  bool is_waiting_ = false;
};

}  // namespace jfif::entropy
