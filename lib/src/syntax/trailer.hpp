#pragma once

#include <jfif/metadata.hpp>

#include "base/bytes.hpp"

namespace jfif::syntax {

inline bool is_jpeg(Bytes bytes) {
  return starts_with(bytes, "\xFF\xD8\xFF");
}

/// Nothing if it has none.
std::optional<std::size_t> size_up_to_eoi(Bytes jpeg);

/// Cuts the bytes after a picture into attachments, by what its metadata lists and by how they look.
/// `offset` is where they start in the file, and `index_origin` what the MPF index counts from.
std::vector<Attachment> split_trailer(Bytes trailer, std::uint64_t offset, const Metadata& metadata,
                                      std::uint64_t index_origin);

/// Whether an attachment is found by its distance from the file's start, in a way that only its maker knows,
/// so that it cannot be found if it moves.
bool is_trailer_pinned(const Contents& contents);

}  // namespace jfif::syntax
