#pragma once

#include "context/context.hpp"
#include "metadata/location.hpp"

namespace jfif::codec {

/// Removes the location from an attached JPEG file, whose picture stays byte for byte. Returns false for any
/// other attachment that could hide one.
bool remove_attached_location(Attachment& attachment, metadata::LocationRemoval& removal, Limits limits);

}  // namespace jfif::codec
