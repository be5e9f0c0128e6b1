#pragma once

#include <jfif/decode.hpp>

namespace jfif::extras {

/// Throws if so many bytes are over the limit. The library counts what it allocates itself.
/// The limit may have been lowered, so this names only the excess.
inline void require_memory(std::uint64_t bytes, const std::string& purpose, const Limits& limits) {
  if (bytes <= limits.max_memory_bytes) return;
  throw Error(ErrorCode::limit_exceeded,
              "with " + purpose + " the work needs at least " +
                  std::to_string(bytes - limits.max_memory_bytes) + " bytes more memory than the limit",
              0, "too-much-memory");
}

/// The limits for further work, while so many bytes are held.
inline Limits remaining_limits(std::uint64_t held, Limits limits) {
  limits.max_memory_bytes -= std::min(held, limits.max_memory_bytes);
  return limits;
}

}  // namespace jfif::extras
