// One value for each fact, wherever in the metadata it is stored.
#pragma once

#include "metadata/edits.hpp"

namespace jfif::metadata {

/// JFIF's, unless that says nothing. Then Exif's, Photoshop's or XMP's.
Density find_density(const Metadata& metadata);

void set_facts(Metadata& metadata, const Facts& facts);

}  // namespace jfif::metadata
