// The numbers that ITU-T H.273 gives to primaries and curves, as PNG, HEIC and AVIF use them.
#pragma once

#include "image/colour.hpp"

namespace jfif::cli {

/// Nothing if either is unknown or HDR. `source` begins its name.
std::optional<ColourEncoding> encoding_numbered(const std::string& source, int primaries, int curve);

/// "PQ", "HLG", or empty.
std::string_view hdr_curve_numbered(int curve);

}  // namespace jfif::cli
