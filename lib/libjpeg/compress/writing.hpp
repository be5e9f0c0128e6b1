// From a file's start to its end: takes the client's rows, planes or blocks.
#pragma once

#include "abi.hpp"

namespace jfif::libjpeg {

void start_compress(Compress& info, Boolean writes_all_tables);
unsigned write_scanlines(Compress& info, SampleRows rows, unsigned count);
unsigned write_raw_data(Compress& info, SampleRows* planes, unsigned count);
/// In place of those three. The arrays are read when the file is finished.
void write_coefficients(Compress& info, VirtualArray** arrays);
void finish_compress(Compress& info);

/// ABI 8 has a size for the file apart from the input's. They are always the same.
void set_file_size(Compress& info);

}  // namespace jfif::libjpeg
