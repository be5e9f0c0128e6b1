// Chooses the AC scans of a progressive frame.
#pragma once

#include "entropy/write/component_rows.hpp"
#include "entropy/write/scan_band.hpp"

namespace jfif::entropy {

/// With its DC scan. Four components then stay below the 100 scans at which Chromium gives up.
inline constexpr std::size_t most_scans_of_component = 20;

/// The scans that code a component's AC coefficients in the fewest bytes, in an order that is valid.
std::vector<ScanBand> choose_scans(ComponentRows& rows);

}  // namespace jfif::entropy
