// Codes any scan of blocks that are all in memory. ScanWriter is faster, for the one that most files have.
#pragma once

#include "entropy/write/component_rows.hpp"
#include "entropy/write/scan_band.hpp"

namespace jfif::entropy {

struct CodedScan {
  /// It points at the tables here.
  [[nodiscard]] Scan header() const;
  /// Only an AC scan has one.
  [[nodiscard]] std::optional<ScanBand> band() const;

  /// Laid out, and with its members' slots.
  Scan scan;
  /// If there are none, they are made.
  std::vector<HuffmanTable> tables{};
  /// For a DC scan with slots 0 and 1: the second is used only if it saves more than it takes.
  bool may_share_table = false;
  std::vector<std::uint8_t> data{};
};

/// Fills in their data. AC values must fit 10 bits. It throws if a difference needs over 11, or if a table
/// that was given lacks a code.
void code_scans(std::span<CodedScan> scans, const WholeFrame& whole);

[[noreturn]] void throw_out_of_range();

}  // namespace jfif::entropy
