// The facts and the pictures in XMP.
#pragma once

#include "metadata/edits.hpp"

namespace jfif::metadata {

std::optional<Density> xmp_density(std::string_view xmp);

/// Changes the copies that are there.
void set_xmp_facts(std::string& xmp, const Facts& facts);

void remove_from_xmp(std::string& xmp, Removal& removal);

}  // namespace jfif::metadata
