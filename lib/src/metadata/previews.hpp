#pragma once

#include "metadata/edits.hpp"

namespace jfif::metadata {

/// Takes pictures out of every part of the metadata, and returns what went.
Removal remove_pictures(Metadata& metadata, Removal::Scope scope);

bool has_depth_in_xmp(const Metadata& metadata);

/// Whether there is a C2PA manifest, whose signature covers the bytes of the file that it came in.
bool has_content_credentials(const Metadata& metadata);

}  // namespace jfif::metadata
