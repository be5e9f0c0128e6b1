// Decoders clip samples, so white may be coded as anything brighter and black as anything darker. Using that
// freedom takes the ringing out of text and saves its bits.
#pragma once

#include "tune/row_planes.hpp"

namespace jfif::tune {

struct ClippedBlock {
  std::uint32_t index = 0;  // Within its MCU row.
  std::uint64_t white = 0;  // A bit for each pixel, row by row.
  std::uint64_t black = 0;
};

std::vector<ClippedBlock> find_clipped(const Frame& frame, const RowPlanes& planes, Isa isa);

/// Changes an unquantized block into one that clips to the same pixels and is cheaper with these steps. It
/// returns the new DC, which a Block may be too narrow for.
float overshoot(Block& block, const ClippedBlock& clipped, const ZigzagSteps& steps, Isa isa);

}  // namespace jfif::tune
