#pragma once

#include "encode/frame_writer.hpp"

namespace jfif::codec {

/// Writes a file: the metadata, a frame, and the attachments.
class FileWriter {
 public:
  /// `steps` has a table for each component. Nothing reaches the sink before the first scan, or with an
  /// MPF index before the end. What `surroundings` borrows must outlive the writer.
  FileWriter(const Frame& frame, std::span<const ZigzagSteps> steps, ColourSpace colour_space,
             const syntax::Surroundings& surroundings, const Coding& coding, Context& context, Sink sink);
  FileWriter(const FileWriter&) = delete;
  FileWriter& operator=(const FileWriter&) = delete;
  ~FileWriter() = default;

  /// It takes the scans.
  [[nodiscard]] FrameWriter& frame() { return frame_; }

  void finish();

 private:
  std::vector<std::uint8_t> preamble_for(ColourSpace colour_space);
  void emit(Bytes bytes);

  syntax::Surroundings surroundings_;
  Sink sink_;
  std::optional<std::size_t> index_at_;
  std::vector<std::uint8_t> held_;  // Until the index is complete.
  FrameWriter frame_;
};

}  // namespace jfif::codec
