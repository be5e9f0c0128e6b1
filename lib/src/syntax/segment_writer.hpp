// Writes everything in a file but the scans' data.
#pragma once

#include <jfif/decode.hpp>

#include "model/block.hpp"
#include "model/scan.hpp"

namespace jfif::syntax {

/// SOI, the JFIF or Adobe header that says what the components are, and the metadata.
/// Throws if the metadata does not fit.
void write_preamble(std::vector<std::uint8_t>& out, ColourSpace colour_space, const Metadata& metadata);

/// DQT and SOF: SOF0 unless a step needs 16 bits. `steps` has a table for each component.
void write_frame(std::vector<std::uint8_t>& out, const Frame& frame, std::span<const ZigzagSteps> steps);

/// DHT, DRI and SOS.
void write_scan_header(std::vector<std::uint8_t>& out, const Scan& scan);

}  // namespace jfif::syntax
