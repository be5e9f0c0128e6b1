#pragma once

#include <jfif/memory.hpp>

namespace jfif::extras {

/// Throws if so many bytes are over the limit. The library counts what it allocates itself.
inline void require_memory(std::uint64_t bytes, std::string_view purpose, Limits limits) {
  claim_memory(bytes, purpose, limits);
}

/// The limits for further work, while so many bytes are held.
inline Limits remaining_limits(std::uint64_t held, Limits limits) {
  limits.max_memory_bytes -= std::min(held, limits.max_memory_bytes);
  return limits;
}

}  // namespace jfif::extras
