// The input side: from the file's first byte to its blocks.
#pragma once

#include "abi.hpp"

namespace jfif::libjpeg {

Found read_header(Decompress& info, Boolean requires_picture);
/// Takes one step: as far as a scan, the end of a row of it, or the file's end.
Reached consume_input(Decompress& info);
Boolean is_input_complete(Decompress& info);
Boolean has_multiple_scans(Decompress& info);
VirtualArray** read_coefficients(Decompress& info);

/// Starts the library on the frame and its first scan.
void begin_frame(Decompress& info, bool keeps_scans);
/// Sets up the progress of read_all_scans(), as the first of so many passes.
void expect_scans(Decompress& info, int passes);
/// Returns false if the source suspends.
bool read_all_scans(Decompress& info);
/// Gives the library more of the scan, after it has run dry. Returns false if the source suspends.
bool feed_scan(Decompress& info);
/// Warns of the faults in the frame's MCU rows before this one.
void tell_faults(Decompress& info, std::uint32_t end_row);

}  // namespace jfif::libjpeg
