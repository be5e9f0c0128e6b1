#pragma once

#include <jfif/decode.hpp>

namespace jfif::cli {

/// Throws if so many bytes are over the limit. The library counts what it allocates itself.
inline void require_memory(std::uint64_t bytes, const std::string& purpose, const Limits& limits) {
  if (bytes <= limits.max_memory_bytes) return;
  throw Error(ErrorCode::limit_exceeded,
              "with " + purpose + " the work needs " + std::to_string(bytes) +
                  " bytes of memory, over the limit of " + std::to_string(limits.max_memory_bytes),
              0, "too-much-memory");
}

/// The limits for further work, while so many bytes are held.
inline Limits beside(std::uint64_t held, Limits limits) {
  limits.max_memory_bytes -= std::min(held, limits.max_memory_bytes);
  return limits;
}

}  // namespace jfif::cli
