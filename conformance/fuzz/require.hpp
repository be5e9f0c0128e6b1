#pragma once

#include <cstdio>
#include <cstdlib>
#include <jfif/jfif.hpp>

namespace jfif::fuzz {

/// Small enough that no input is slow just by being large.
inline constexpr Limits limits{.max_pixels = 1 << 20, .max_scans = 40, .max_metadata_bytes = 1 << 20};

inline void require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

}  // namespace jfif::fuzz
