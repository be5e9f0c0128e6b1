#pragma once

#include "entropy/read/scan_cursor.hpp"

namespace jfif::entropy {

/// Reads a lossless scan (T.81 annex H) into the frame's gray_planes(). The scan must last until that has
/// ended. Bits are counted for the frame's blocks, as if it had any.
Resumable<> read_lossless_scan(ScanContext context, const Scan& scan, std::span<Image16> planes);

}  // namespace jfif::entropy
