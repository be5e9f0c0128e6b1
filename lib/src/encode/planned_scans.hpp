#pragma once

#include "encode/frame_writer.hpp"
#include "entropy/write/scan_coder.hpp"

namespace jfif::codec {

/// Most frames from one caller have the same tables, and for a small one it takes long to prepare them.
class LastCodes {
 public:
  const entropy::CodeBook& book_for(const Scan& scan, std::span<const HuffmanTable> tables);

 private:
  std::optional<HuffmanCodes> codes_;
};

/// Takes a frame's blocks, and codes them in the scans that were planned.
class PlannedScans {
 public:
  PlannedScans(const Frame& frame, std::uint8_t marker, std::vector<ScanPlan> plans, LastCodes& codes,
               Context& context);

  /// Takes the next whole MCU rows.
  void write(BlockSource& source, McuRange rows);
  /// In place of that, all of them.
  void write(std::span<const BlockRows> components);

  [[nodiscard]] std::span<const ScanPlan> begun() const { return std::span(plans_).first(begun_); }
  [[nodiscard]] std::vector<std::uint8_t>& data(std::size_t scan) { return coded_[scan].data; }

 private:
  void stream(BlockSource& source, McuRange rows);
  void write_usual(BlockSource& source);
  void write_kept();

  const Frame& frame_;
  std::vector<ScanPlan> plans_;
  LastCodes& codes_;
  Context& context_;
  std::vector<entropy::CodedScan> coded_;
  bool is_usual_ = false;
  std::optional<FrameBlocks> kept_;
  std::optional<entropy::ScanWriter> writer_;
  std::size_t begun_ = 0;
};

}  // namespace jfif::codec
