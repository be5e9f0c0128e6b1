// What in the metadata points at attachments. Beside MPF, that is XMP's container directory, which lists them
// by their lengths (Ultra HDR, motion photos, Dynamic Depth), and older motion photos' offset from the end.
#pragma once

#include "metadata/signatures.hpp"

namespace jfif::metadata {

/// An attachment's place among the bytes after the picture.
struct Place {
  Attachment::Kind kind = Attachment::Kind::data;
  Extent extent{};
};

std::vector<Place> places_of(std::span<const Attachment> attachments);

/// Where XMP says that attachments lie, as far as the bytes there bear it out.
std::vector<Place> places_in_xmp(const Metadata& metadata, Bytes trailer);

bool lists_attachments(const Metadata& metadata);

/// For each of the old places, the new one, or nothing if the attachment has gone.
void move_pointers(Metadata& metadata, std::span<const Place> before,
                   std::span<const std::optional<Place>> after);

void remove_all_pointers(Metadata& metadata);

/// What a JPEG file's own metadata says that it is, if it is a map for another picture.
std::optional<Attachment::Kind> kind_of_map(const Metadata& metadata);

}  // namespace jfif::metadata
