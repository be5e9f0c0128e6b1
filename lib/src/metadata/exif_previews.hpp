#pragma once

#include "metadata/edits.hpp"

namespace jfif::metadata {

/// Previews are overwritten where they lie. To be rid of unknowns too, Exif is built anew from the rest.
void remove_from_exif(std::vector<std::uint8_t>& exif, Removal& removal);

}  // namespace jfif::metadata
