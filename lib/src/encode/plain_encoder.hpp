#pragma once

#include "dsp/planes_to_blocks.hpp"
#include "encode/encode_settings.hpp"
#include "encode/file_writer.hpp"

namespace jfif::codec {

/// Encodes with steps that are known beforehand, so that rows can be let go as they come. The options and the
/// planes must outlive it.
class PlainEncoder {
 public:
  PlainEncoder(const Shape& shape, const dsp::PlaneSource& planes, const EncodeOptions& options, Sink sink,
               Context& context)
      : frame_(shape.frame()),
        steps_(scaled_tables(frame_, options)),
        blocks_(frame_, steps_, planes, *context.engine.dsp, context.workspace),
        file_(frame_, steps_, colour_space_of(frame_), {options.metadata, options.attachments},
              coding_for(options), context, std::move(sink)) {}

  [[nodiscard]] std::uint32_t mcu_height() const { return frame_.mcu_height(); }
  [[nodiscard]] std::uint32_t next_row() const { return next_row_; }

  /// Takes the planes' next rows: whole MCU rows, or all that are left. Unless the coding streams, it must
  /// take all at once.
  void write(std::uint32_t rows) {
    assert(next_row_ % mcu_height() == 0);
    if (rows == frame_.height) return file_.frame().write(frame_, blocks_);
    if (next_row_ == 0) scan_ = &file_.frame().begin_scan(frame_, blocks_);
    const std::size_t across = frame_.mcus_across;
    scan_->write(blocks_, {next_row_ / mcu_height() * across, ceil_div(rows, mcu_height()) * across});
    next_row_ += rows;
  }

  void finish() { file_.finish(); }

 private:
  Frame frame_;
  std::vector<ZigzagSteps> steps_;
  dsp::PlanesToBlocks blocks_;
  FileWriter file_;
  entropy::ScanWriter* scan_ = nullptr;
  std::uint32_t next_row_ = 0;
};

}  // namespace jfif::codec
