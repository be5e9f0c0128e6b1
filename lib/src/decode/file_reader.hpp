#pragma once

#include "decode/kept_scans.hpp"
#include "dsp/blocks_to_planes.hpp"
#include "entropy/sequential/sequential_reader.hpp"
#include "syntax/interpreter.hpp"

namespace jfif::codec {

/// The state machine that reads a file as far as its blocks. Each call of next() takes one step with the
/// bytes that input() has, and says what is ready. It never waits and never calls back.
///
/// Before the first scan a fault is an error; from then on it costs only what has not been read. With a
/// report that is checking, it takes every coding process and goes on after any fault.
class FileReader {
 public:
  /// `tables` is as in DecodeOptions.
  FileReader(Input input, Report report, const Limits& limits, Context& context, Bytes tables = {});
  /// Reads a whole file as far as the header.
  FileReader(Bytes file, Report report, const Limits& limits, Context& context, Bytes tables = {});
  FileReader(const FileReader&) = delete;
  FileReader& operator=(const FileReader&) = delete;
  ~FileReader() = default;

  /// A scan's blocks are dropped, unless they have been asked for after Event::header.
  Event next();

  [[nodiscard]] Input& input() { return input_; }
  [[nodiscard]] syntax::Interpreter& syntax() { return interpreter_; }
  [[nodiscard]] const syntax::Interpreter& syntax() const { return interpreter_; }
  [[nodiscard]] const Frame& frame() const { return interpreter_.frame(); }
  [[nodiscard]] const std::vector<Warning>& warnings() const { return report_.warnings(); }
  [[nodiscard]] Report& report() { return report_; }
  [[nodiscard]] std::uint64_t offset() const { return input_.offset(); }
  [[nodiscard]] MemoryBudget& budget() { return interpreter_.budget(); }
  [[nodiscard]] std::uint32_t scans_read() const { return scans_read_; }
  [[nodiscard]] bool is_in_scan() const { return stage_ == Stage::before_scan || stage_ == Stage::scan; }
  [[nodiscard]] unsigned precision() const { return interpreter_.frame_state().header().precision; }
  /// Whether it is beyond the 8-bit kernels: lossless, of 12 bits or of unknown colours.
  [[nodiscard]] bool is_deep() const;
  /// Whether one Huffman scan has all the blocks, and they are not kept. Then planes() and blocks() read them
  /// as they go, in place of next().
  [[nodiscard]] bool streams_blocks() const;
  /// How many bytes of a stream may wait in memory.
  [[nodiscard]] std::size_t reach();

  /// Asks for the blocks under a layout's area. Reading ends early if the rest has no bearing on them.
  void want(const dsp::PlaneLayout& layout);
  /// Their planes: as they are streamed, or else as the scans so far have made them.
  dsp::BlocksToPlanes planes(const dsp::PlaneLayout& layout);

  /// In place of want(): asks for all that the scans hold. `count_bits` is told where their bits go.
  void keep_all(std::function<void(std::size_t frame_block, std::size_t bits)> count_bits = {});
  /// The blocks as they are stored, and with estimates for what the scans so far have left out.
  BlockSource& blocks();
  BlockSource& smoothed_blocks();
  /// A lossless frame's planes, once they are kept. Any other has none.
  [[nodiscard]] std::span<Image16> samples() { return kept_ ? kept_->samples() : std::span<Image16>(); }

  // These loop over next(), for a whole file.
  void read_to_end();
  /// Only for a frame that has blocks.
  FrameBlocks& read_all();
  Contents read_contents() { return interpreter_.read_contents().value(); }

 private:
  enum class Stage : std::uint8_t { segments, before_scan, scan, ended };

  Event read_segment();
  Event take_scan_header();
  Event take_fault(const Fault& fault);
  void refuse_unsupported() const;
  void report_ending();
  [[nodiscard]] bool is_kept() const { return kept_.has_value(); }
  [[nodiscard]] bool has_one_scan() const;
  void begin_scan();
  Event read_scan();
  [[nodiscard]] entropy::ScanContext scan_context();

  Input input_;
  Report report_;
  Context& context_;
  syntax::Interpreter interpreter_;
  Stage stage_ = Stage::segments;
  bool has_header_ = false;
  bool is_too_short_ = false;  // Then the frame's size is not to be believed.
  std::uint32_t scans_read_ = 0;
  std::uint32_t mcu_rows_wanted_ = UINT32_MAX;
  std::function<void(std::size_t, std::size_t)> count_bits_;

  WorkLimit work_;

  // A scan is streamed, or else added to those that are kept.
  std::unique_ptr<entropy::SequentialReader> stream_;
  std::optional<KeptScans> kept_;
  Resumable<> adding_;
  std::vector<PendingBits> pending_bits_;  // After the last scan that has been read.
  std::unique_ptr<BlockSource> smoother_;
};

}  // namespace jfif::codec
