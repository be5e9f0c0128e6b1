#pragma once

#include "entropy/read/scan_cursor.hpp"

namespace jfif::entropy {

/// Adds a sequential or progressive arithmetic-coded scan to a frame's blocks, which start out as zeros. The
/// scan must last until that has ended.
Resumable<> read_arithmetic_blocks(ScanContext context, const Scan& scan, std::span<Block> blocks);

}  // namespace jfif::entropy
