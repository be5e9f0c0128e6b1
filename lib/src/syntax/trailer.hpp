#pragma once

#include <jfif/metadata.hpp>

#include "base/bytes.hpp"

namespace jfif::syntax {

/// Cuts the bytes after a picture into attachments, by what its metadata lists and by how they look.
/// `offset` is where they start in the file, and `index_origin` what the MPF index counts from.
std::vector<Attachment> split_trailer(Bytes trailer, std::uint64_t offset, const Metadata& metadata,
                                      std::uint64_t index_origin);

}  // namespace jfif::syntax
