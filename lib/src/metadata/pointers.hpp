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

/// "gain map".
std::string noun_for(Attachment::Kind kind);

/// Where the first box starts, after any header of the maker's own.
std::size_t start_of_video(Bytes attachment);

std::vector<Place> places_of(std::span<const Attachment> attachments);

/// Where XMP says that attachments lie, as far as the bytes there bear it out.
std::vector<Place> places_in_xmp(const Metadata& metadata, Bytes trailer);

/// The last attachment that XMP lists and that starts within `last`, which are the trailer's bytes from
/// `start` on. Its place counts from there, and may reach past their end.
std::optional<Place> listed_in_xmp(const Metadata& metadata, std::size_t start, Bytes last);

/// How many attachments there should be at the least.
std::size_t count_listed(const Metadata& metadata);
inline bool lists_attachments(const Metadata& metadata) {
  return count_listed(metadata) != 0;
}

/// For each of the old places, the new one, or nothing if the attachment has gone.
void move_pointers(Metadata& metadata, std::span<const Place> before,
                   std::span<const std::optional<Place>> after);

void remove_all_pointers(Metadata& metadata);

/// What a JPEG file's own metadata says that it is, if it is a map for another picture.
std::optional<Attachment::Kind> kind_of_map(const Metadata& metadata);

}  // namespace jfif::metadata
