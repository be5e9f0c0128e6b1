#pragma once

#include <jfif/encode.hpp>

#include "common/extras.hpp"

namespace jfif::cli {

/// Reads quantization tables in cjpeg's text format: one to three tables of 64 numbers, row by row. It takes
/// them as editors and spreadsheets save them, and throws with the line of anything that is in doubt.
std::vector<QuantizationSteps> parse_table_file(Bytes content);

/// step = 1 + (row + column) * factor
QuantizationSteps linear_table(double factor);

}  // namespace jfif::cli
