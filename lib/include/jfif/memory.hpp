// For programs that keep to a memory limit of their own.
#pragma once

#include <jfif/optimize.hpp>

namespace jfif {

/// Takes what the caller is about to allocate off `limits.max_memory_bytes`, or throws as the library does.
/// `purpose` is for the message, such as "the pixels".
JFIF_API void claim_memory(std::uint64_t bytes, std::string_view purpose, Limits& limits);

/// About the most bytes that optimize() holds at once, the file among them. It reads only the header.
[[nodiscard]] JFIF_API std::uint64_t memory_to_optimize(std::span<const std::uint8_t> file,
                                                        const OptimizeOptions& options = {});

}  // namespace jfif
