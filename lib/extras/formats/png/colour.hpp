#pragma once

#include "formats/row_source.hpp"

namespace jfif::extras {

/// The chunks that say what a PNG's samples mean. One that is absent is empty.
struct PngColourChunks {
  Bytes code_points{};  // cICP
  Bytes srgb{};
  Bytes gamma{};
  Bytes chromaticities{};
};

/// Sets the picture's encoding from the first of these that it has: cICP, a profile, sRGB, then gAMA and
/// cHRM.
void take_png_colour(const PngColourChunks& chunks, RowSource& picture);

}  // namespace jfif::extras
