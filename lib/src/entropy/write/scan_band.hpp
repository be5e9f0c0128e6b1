#pragma once

#include <cstdint>

namespace jfif::entropy {

/// Which bits of which coefficients an AC scan codes.
struct ScanBand {
  /// As a mask, with place 0 in the lowest bit.
  [[nodiscard]] std::uint64_t places() const { return UINT64_MAX << start & UINT64_MAX >> (63 - end); }

  unsigned start = 1;
  unsigned end = 63;
  /// The lowest bit: T.81's Al.
  unsigned shift = 0;
  /// It adds that bit alone to what earlier scans have coded.
  bool refines = false;
};

}  // namespace jfif::entropy
