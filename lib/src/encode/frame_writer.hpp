#pragma once

#include "context/context.hpp"
#include "entropy/write/scan_writer.hpp"
#include "syntax/segment_writer.hpp"

namespace jfif::codec {

/// How blocks become scans.
struct Coding {
  [[nodiscard]] bool is_progressive() const { return marker::is_progressive(style.marker); }
  /// Whether the first blocks can be written before the last have been seen.
  [[nodiscard]] bool streams() const { return !optimize && !is_progressive(); }

  syntax::FrameStyle style{};
  /// Huffman tables for the picture. Progressive scans always have them.
  bool optimize = false;
  std::size_t restart_interval = 0;
};

/// Huffman tables, both as a file states them and as the encoder uses them.
struct HuffmanCodes {
  explicit HuffmanCodes(std::vector<entropy::TablePair> pairs) : tables(std::move(pairs)), book(tables) {}

  std::vector<entropy::TablePair> tables;
  entropy::CodeBook book;
};

/// Writes a frame (T.81 B.2.1): its tables, its header and its scans.
class FrameWriter {
 public:
  /// `steps` has a table for each component. `start` is what precedes the frame. Nothing reaches the sink
  /// before the first scan.
  FrameWriter(std::vector<std::uint8_t> start, const Frame& frame, std::span<const ZigzagSteps> steps,
              const Coding& coding, Context& context, Sink sink);

  [[nodiscard]] bool is_progressive() const { return coding_.is_progressive(); }

  /// Writes all the scans of `part`: the frame, or a frame of only the component `first_component`.
  void write(const Frame& part, BlockSource& source, std::size_t first_component = 0);

  /// In its place: writes the header of a sequential scan, and returns the writer for its data. The source is
  /// read now only to optimize.
  entropy::ScanWriter& begin_scan(const Frame& part, BlockSource& source, std::size_t first_component = 0);

 private:
  void write_progressive(const Frame& part, std::span<const Block> blocks, std::size_t first_component);
  void write_header(const Scan& scan);

  Coding coding_;
  Context& context_;
  Sink sink_;
  std::vector<std::uint8_t> pending_;
  std::unique_ptr<const HuffmanCodes> own_codes_;
  std::optional<entropy::ScanWriter> scan_writer_;
};

inline Sink appending_to(std::vector<std::uint8_t>& file) {
  return [&file](Bytes bytes) { append(file, bytes); };
}

}  // namespace jfif::codec
