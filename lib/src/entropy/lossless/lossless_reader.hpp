#pragma once

#include "entropy/read/scan_cursor.hpp"

namespace jfif::entropy {

/// Planes for a lossless frame, all gray.
std::vector<Image16> blank_planes(const Frame& frame, unsigned precision);

/// Reads a lossless scan (T.81 annex H) into them. The scan must last until that has ended. Bits are counted
/// for the frame's blocks, as if it had any.
Resumable<> read_lossless_scan(ScanContext context, const Scan& scan, std::span<Image16> planes);

}  // namespace jfif::entropy
