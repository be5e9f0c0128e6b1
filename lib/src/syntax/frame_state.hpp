#pragma once

#include "model/block.hpp"
#include "model/scan.hpp"
#include "syntax/tables.hpp"

namespace jfif::syntax {

/// A frame, and how much of it the scans so far have coded.
class FrameState {
 public:
  /// Throws if the header is invalid.
  FrameState(const Segment& segment, const FrameHeader& header, Report& report);

  /// Validates a scan header and resolves it, all but its geometry. Throws if the scan cannot be read.
  Scan resolve(const ScanHeader& header, std::uint64_t offset, Tables& tables);

  [[nodiscard]] std::uint8_t marker() const { return marker_; }
  [[nodiscard]] std::uint64_t offset() const { return offset_; }
  [[nodiscard]] const FrameHeader& header() const { return header_; }
  [[nodiscard]] bool is_progressive() const;
  /// As T.81 has it. JPEG-LS has rules of its own.
  [[nodiscard]] bool is_lossless() const;
  [[nodiscard]] bool is_arithmetic() const;

  /// For each component, the table that was in force at its first scan.
  [[nodiscard]] const std::vector<ZigzagSteps>& steps() const { return steps_; }

  /// The first component that no scan has begun, if there is one.
  [[nodiscard]] std::optional<std::size_t> missing_component() const;
  /// Whether every bit of every coefficient has had its scan.
  [[nodiscard]] bool is_complete() const { return is_complete_; }

  [[nodiscard]] const std::vector<PendingBits>& pending_bits() const { return pending_bits_; }

 private:
  [[nodiscard]] Scan::Members find_members(const ScanHeader& header, std::uint64_t offset) const;
  void take_parameters(const ScanHeader& header, std::uint64_t offset, Scan& scan) const;
  void begin_component(std::size_t component, std::uint64_t offset, const Tables& tables);
  void advance_progression(const Scan& scan, std::uint64_t offset);

  Report& report_;
  std::uint8_t marker_;
  std::uint64_t offset_;
  FrameHeader header_;
  std::vector<ZigzagSteps> steps_;
  std::vector<PendingBits> pending_bits_;
  bool is_complete_ = false;
};

}  // namespace jfif::syntax
