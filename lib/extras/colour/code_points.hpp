// The numbers that ITU-T H.273 gives to primaries and curves, as PNG, HEIC and AVIF use them.
#pragma once

#include "colour/colour.hpp"

namespace jfif::extras {

/// Nothing if either is unknown or HDR. `source` begins its name.
std::optional<ColourEncoding> encoding_numbered(const std::string& source, int primaries, int curve);

/// "PQ", "HLG", or empty.
std::string_view hdr_curve_numbered(int curve);

}  // namespace jfif::extras
