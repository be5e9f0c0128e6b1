#pragma once

#include "codec/engine.hpp"
#include "entropy/scan_writer.hpp"
#include "syntax/segment_writer.hpp"

namespace jfif::codec {

struct ScanOptions {
  bool optimize = false;
  std::size_t restart_interval = 0;
};

/// Huffman tables, both as a file states them and as the encoder uses them.
struct HuffmanCodes {
  explicit HuffmanCodes(std::vector<entropy::TablePair> pairs) : tables(std::move(pairs)), book(tables) {}

  std::vector<entropy::TablePair> tables;
  entropy::CodeBook book;
};

/// Writes a sequential file: the frame, then its scans, then the end.
class FileWriter {
 public:
  /// `steps` has a table for each component. Nothing reaches the sink before the first scan, or with an
  /// MPF index before the end. What `surroundings` borrows must outlive the writer.
  FileWriter(const Frame& frame, std::span<const ZigzagSteps> steps, ColourSpace colour_space,
             const syntax::Surroundings& surroundings, Context& context, Sink sink);

  /// Writes the header of a scan of `part`, and returns the writer for its data. `part` is the frame, or a
  /// frame of only the component `first_component`. The source is read now only to optimize.
  entropy::ScanWriter& begin_scan(const Frame& part, BlockSource& source, ScanOptions options,
                                  std::size_t first_component = 0);

  /// A scan and all its data.
  void write_scan(const Frame& part, BlockSource& source, ScanOptions options,
                  std::size_t first_component = 0) {
    begin_scan(part, source, options, first_component).write(source, {0, part.mcu_count()});
  }

  void finish();

 private:
  void emit(Bytes bytes);

  syntax::Surroundings surroundings_;
  Context& context_;
  Sink sink_;
  std::vector<std::uint8_t> pending_;
  std::optional<std::size_t> index_at_;
  std::unique_ptr<const HuffmanCodes> own_codes_;
  std::optional<entropy::ScanWriter> scan_writer_;
};

inline Sink appending_to(std::vector<std::uint8_t>& file) {
  return [&file](Bytes bytes) { append(file, bytes); };
}

}  // namespace jfif::codec
