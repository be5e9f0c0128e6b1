#pragma once

#include "context/context.hpp"
#include "dsp/blocks_to_planes.hpp"
#include "entropy/progressive/progressive_reader.hpp"
#include "entropy/sequential/sequential_reader.hpp"
#include "syntax/interpreter.hpp"

namespace jfif::codec {

/// Reads a file as far as its blocks. Before the first scan a fault is an error; from then on it costs
/// only what has not been read.
class FileReader {
 public:
  /// Reads up to the first scan's data.
  FileReader(Input input, Report report, const Limits& limits, Context& context);
  FileReader(const FileReader&) = delete;
  FileReader& operator=(const FileReader&) = delete;
  ~FileReader() = default;

  [[nodiscard]] const syntax::Interpreter& syntax() const { return interpreter_; }
  [[nodiscard]] const Frame& frame() const { return interpreter_.frame(); }
  [[nodiscard]] const std::vector<Warning>& warnings() const { return report_.warnings(); }
  [[nodiscard]] Report& report() { return report_; }
  [[nodiscard]] std::uint64_t offset() const { return input_.offset(); }
  [[nodiscard]] MemoryBudget& budget() { return interpreter_.budget(); }

  /// The planes under a layout's area, streamed if one scan has all their blocks. Call finish() after taking
  /// the last row.
  dsp::BlocksToPlanes planes(const dsp::PlaneLayout& layout);
  /// Reads what follows the picture's data, up to EOI, unless the stream ended before the picture does.
  void finish();

  /// Passes what is left of the picture, and reads what follows it.
  Contents read_contents() {
    finished_ = true;
    return interpreter_.read_contents();
  }

  /// In place of planes() and finish(): reads the whole file into memory.
  Coefficients& read_all(std::function<void(std::size_t frame_block, std::size_t bits)> count_bits = {});

 private:
  BlockSource& stream_blocks(std::uint32_t mcu_rows);
  Scan first_scan();
  bool next_scan();
  [[nodiscard]] bool has_whole_frame(const Scan& scan) const;
  [[nodiscard]] bool starts_with_zeros() const;
  void copy_sequential_scan(const entropy::ScanContext& context);
  [[nodiscard]] entropy::ScanContext scan_context();

  Input input_;
  Report report_;
  Context& context_;
  syntax::Interpreter interpreter_;
  Scan scan_;
  std::unique_ptr<entropy::SequentialReader> stream_;
  std::unique_ptr<BlockSource> smoother_;
  std::unique_ptr<Coefficients> coefficients_;
  std::uint32_t mcu_rows_wanted_ = UINT32_MAX;
  bool finished_ = false;
};

entropy::ScanContext scan_context(Input& input, syntax::Interpreter& interpreter, Context& context,
                                  Report& report);

/// Reports what a file lacks at its end: a scan, a component, or EOI.
void report_ending(const syntax::Interpreter& interpreter, std::uint64_t offset, Report& report);

}  // namespace jfif::codec
