// The index of a multi-picture file, in APP2 (CIPA DC-007 5.2).
#pragma once

#include <array>

#include "metadata/signatures.hpp"

namespace jfif::metadata {

struct IndexEntry {
  [[nodiscard]] Attachment::Kind kind() const;

  std::uint32_t attributes = 0;
  std::uint32_t size = 0;
  std::uint32_t offset = 0;  // From the index's TIFF header.
  std::array<std::uint32_t, 2> dependents{};
};

/// The segment that lists pictures, if there is one. A further picture has one that only describes itself.
const ApplicationSegment* find_index(const Metadata& metadata);

/// The main picture's comes first.
std::vector<IndexEntry> read_index(const ApplicationSegment& index);

inline bool needs_index(std::span<const Attachment> attachments) {
  return std::ranges::any_of(attachments,
                             [](const Attachment& attachment) { return attachment.index_number != 0; });
}

/// An index for a main picture of this size, in which its TIFF header lies at `origin`. Its own size depends
/// on neither. All else that `old` says is kept; that may be null.
ApplicationSegment make_index(const ApplicationSegment* old, std::span<const Attachment> attachments,
                              std::uint64_t picture_size, std::uint64_t origin);

/// Where in a file an index has its TIFF header, and where the main picture ends.
struct IndexPlace {
  std::uint64_t origin;
  std::uint64_t picture_end;
};

/// Puts an index's numbers right for a file in which all that follows the main picture has moved as one.
void move_index(std::span<std::uint8_t> content, IndexPlace from, IndexPlace to);

}  // namespace jfif::metadata
