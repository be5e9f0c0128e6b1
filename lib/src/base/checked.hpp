// Sizes in memory. What a picture needs can pass 32 bits, and must then fail in place of wrapping round.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>

namespace jfif {

/// No object is larger, so the sum of two such sizes cannot wrap.
inline constexpr std::uint64_t max_object_size = PTRDIFF_MAX;

inline std::size_t checked_size(std::uint64_t size) {
  if (size > max_object_size) throw std::bad_array_new_length();
  return static_cast<std::size_t>(size);
}

inline std::size_t checked_product(std::uint64_t a, std::uint64_t b) {
  if (b != 0 && a > max_object_size / b) throw std::bad_array_new_length();
  return static_cast<std::size_t>(a * b);
}

}  // namespace jfif
