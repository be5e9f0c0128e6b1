#pragma once

#include "metadata/edits.hpp"

namespace jfif::metadata {

/// Takes pictures out of every part of the metadata, and returns what went.
Removal remove_pictures(Metadata& metadata, Removal::Scope scope);

bool has_depth_in_xmp(const Metadata& metadata);
/// Faces or other parts of the picture that are marked by their places.
bool has_regions_in_xmp(const Metadata& metadata);

}  // namespace jfif::metadata
