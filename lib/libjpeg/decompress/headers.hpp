// What follows from the headers that have been read into the struct.
#pragma once

#include "abi.hpp"

namespace jfif::libjpeg {

/// Checks the frame and works out its geometry.
void take_frame_header(Decompress& info);
/// Checks the scan, and starts the library on it.
void take_scan_header(Decompress& info);

/// Guesses the colours, and sets all that the client may change before it starts.
void set_output_defaults(Decompress& info);
/// The output's sides, at the least number of eighths that reaches the client's scale.
void set_core_output_size(Decompress& info);
/// With those of the components, and the size of a pixel.
void set_output_size(Decompress& info);

}  // namespace jfif::libjpeg
