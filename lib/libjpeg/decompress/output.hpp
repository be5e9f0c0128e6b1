// The output side: passes from blocks to the client's rows.
#pragma once

#include "abi.hpp"

namespace jfif::libjpeg {

Boolean start_decompress(Decompress& info);
Boolean finish_decompress(Decompress& info);
/// In buffered-image mode.
Boolean start_output(Decompress& info, int scan);
Boolean finish_output(Decompress& info);

/// `Bits` is the most that the client's function takes: 8, 12 or 16.
template <int Bits>
unsigned read_scanlines(Decompress& info, void** rows, unsigned most);
unsigned skip_scanlines(Decompress& info, unsigned count);
void crop_scanline(Decompress& info, unsigned* x, unsigned* width);
unsigned read_raw_data(Decompress& info, SampleRows* planes, unsigned most);

}  // namespace jfif::libjpeg
