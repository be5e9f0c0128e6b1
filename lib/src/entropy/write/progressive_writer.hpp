#pragma once

#include "entropy/write/scan_script.hpp"

namespace jfif::entropy {

/// One scan of a progressive frame, ready to be written.
struct CodedScan {
  /// It points at the tables here.
  [[nodiscard]] Scan header() const;

  /// The DC scan has no band, and all the components.
  std::optional<ScanBand> band{};
  std::size_t first_component = 0;
  std::size_t components = 1;
  std::vector<HuffmanTable> tables{};
  std::vector<std::uint8_t> data{};
};

/// Codes a frame in the scans that suit it (T.81 G.1), in the order for the file. DC comes whole and first,
/// in one scan of all the components: some viewers, Photoshop among them, open no other kind of file.
std::vector<CodedScan> code_progressively(const WholeFrame& whole, std::size_t restart_interval);

}  // namespace jfif::entropy
