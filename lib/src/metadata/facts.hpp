// One value for each fact, wherever in the metadata it is stored.
#pragma once

#include "metadata/edits.hpp"
#include "model/turn.hpp"

namespace jfif::metadata {

/// JFIF's, unless that says nothing. Then Exif's, Photoshop's or XMP's.
Density find_density(const Metadata& metadata);

void set_facts(Metadata& metadata, const Facts& facts);

/// For pixels that have been turned upright and now have this size. Previews would no longer match, and go.
void make_upright(Metadata& metadata, Turn turn, Size size);

}  // namespace jfif::metadata
