#pragma once

#include <jfif/metadata.hpp>

#include "base/bytes.hpp"

namespace jfif::syntax {

/// Whether the bytes hold this number in 32 bits of either order, as a maker note that lists a trailer would.
bool has_number(Bytes bytes, std::uint64_t number);

/// Cuts the bytes after a picture into attachments, by what its metadata lists and by how they look.
/// `offset` is where they start in the file, and `index_origin` what the MPF index counts from.
std::vector<Attachment> split_trailer(Bytes trailer, std::uint64_t offset, const Metadata& metadata,
                                      std::uint64_t index_origin);

}  // namespace jfif::syntax
