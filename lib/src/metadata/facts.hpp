// One value for each fact, wherever in the metadata it is stored.
#pragma once

#include "metadata/edits.hpp"

namespace jfif::metadata {

/// JFIF's, unless that says nothing. Then Exif's, Photoshop's or XMP's.
Density find_density(const Metadata& metadata);

void set_facts(Metadata& metadata, const Facts& facts);

/// Drops a profile that does not suit the output's kind of colour. Returns why, if it did.
std::optional<std::string> drop_unfit_profile(Metadata& metadata, ColourSpace from, ColourSpace to);

}  // namespace jfif::metadata
