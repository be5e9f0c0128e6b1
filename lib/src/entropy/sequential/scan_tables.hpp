#pragma once

#include <optional>

#include "entropy/sequential/code_tables.hpp"

namespace jfif::entropy {

/// Which tables each block of a sequential scan is read with.
struct ScanTables {
  /// Nothing, unless the tables have all of the scan's.
  static std::optional<ScanTables> from(const CodeTables& codes, const Scan& scan);

  [[nodiscard]] std::size_t table_for(std::size_t block, bool is_dc) const {
    return ac_tables[block] + (is_dc ? 1U : 0U);
  }

  /// Reads past one cycle of blocks, and returns whether their codes were valid.
  [[nodiscard]] bool skip_cycle(BitReader& reader) const;

  const CodeTables& codes;
  /// For each block from the start of an MCU on, its AC table.
  std::array<std::uint8_t, 16> ac_tables{};
  /// After how many blocks they repeat. It is less than an MCU when components share tables.
  std::size_t cycle = 1;
  /// As in Scan.
  unsigned largest_size = 10;
};

}  // namespace jfif::entropy
