#pragma once

#include "context/context.hpp"
#include "dsp/blocks_to_planes.hpp"
#include "entropy/progressive/progressive_reader.hpp"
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
  FileReader(Input input, Report report, const Limits& limits, Context& context);
  /// Reads a whole file as far as the header.
  FileReader(Bytes file, Report report, const Limits& limits, Context& context);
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
  /// Whether one scan has all the blocks. Then planes() reads them as it goes, in place of next().
  [[nodiscard]] bool streams_blocks() const;
  /// How many bytes of a stream may wait in memory.
  [[nodiscard]] std::size_t reach();

  /// Asks for the blocks under a layout's area. Reading ends early if the rest has no bearing on them.
  void want(const dsp::PlaneLayout& layout);
  /// Their planes: as they are streamed, or else as the scans so far have made them.
  dsp::BlocksToPlanes planes(const dsp::PlaneLayout& layout);

  // These loop over next(), for a whole file.
  void read_to_end();
  Coefficients& read_all(std::function<void(std::size_t frame_block, std::size_t bits)> count_bits = {});
  Contents read_contents() { return interpreter_.read_contents().value(); }

 private:
  enum class Stage : std::uint8_t { segments, before_scan, scan, ended };

  Event read_segment();
  Event take_scan_header();
  Event take_fault(const Fault& fault);
  void refuse_unsupported() const;
  void report_ending();
  void keep_blocks();
  void begin_scan();
  Event read_scan();
  Resumable<> copy_sequential_scan(entropy::ScanContext context);
  [[nodiscard]] entropy::ScanContext scan_context();
  [[nodiscard]] bool starts_with_zeros() const;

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

  // A scan is streamed, or else added to the coefficients.
  std::unique_ptr<entropy::SequentialReader> stream_;
  std::unique_ptr<Coefficients> coefficients_;
  std::unique_ptr<entropy::ProgressiveReader> progressive_;
  Resumable<> adding_;
  std::vector<PendingBits> pending_bits_;  // After the last scan that has been read.
  std::unique_ptr<BlockSource> smoother_;
};

}  // namespace jfif::codec
