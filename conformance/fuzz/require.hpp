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

inline void require_alike(std::span<const Warning> some, std::span<const Warning> others) {
  const auto is_same = [](const Warning& a, const Warning& b) {
    return a.message == b.message && a.offset == b.offset;
  };
  require(std::ranges::equal(some, others, is_same), "both paths warn alike");
}

}  // namespace jfif::fuzz
