// Reading fields from untrusted bytes, and writing them.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <new>
#include <span>
#include <string>
#include <string_view>

namespace jfif::extras {

using Bytes = std::span<const std::uint8_t>;

inline Bytes bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

inline std::string_view text_of(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline std::size_t at_most(std::uint64_t value, std::size_t most) {
  return static_cast<std::size_t>(std::min<std::uint64_t>(value, most));
}

/// A size to allocate. One that 32 bits cannot hold fails in place of wrapping round.
inline std::size_t in_memory(std::uint64_t size) {
  if (size > PTRDIFF_MAX) throw std::bad_array_new_length();
  return static_cast<std::size_t>(size);
}

/// As much of the stretch as there is.
inline Bytes slice(Bytes bytes, std::uint64_t at, std::uint64_t size = UINT64_MAX) {
  bytes = bytes.subspan(at_most(at, bytes.size()));
  return bytes.first(at_most(size, bytes.size()));
}

inline bool has_at(Bytes bytes, std::size_t at, std::string_view text) {
  return text_of(slice(bytes, at)).starts_with(text);
}

/// An unsigned number of up to four bytes, or 0 if it is not all there.
inline std::uint32_t number_at(Bytes bytes, std::uint64_t at, std::size_t size, std::endian order) {
  const Bytes field = slice(bytes, at, size);
  std::uint32_t value = 0;
  for (std::size_t i = 0; i < size && field.size() == size; ++i) {
    value = value << 8 | field[order == std::endian::big ? i : size - 1 - i];
  }
  return value;
}

inline std::uint32_t big_at(Bytes bytes, std::uint64_t at, std::size_t size) {
  return number_at(bytes, at, size, std::endian::big);
}

inline std::uint32_t little_at(Bytes bytes, std::uint64_t at, std::size_t size) {
  return number_at(bytes, at, size, std::endian::little);
}

/// The lowest `size` bytes of a number, with the highest of them first.
inline std::string big_endian(std::uint64_t value, std::size_t size = 4) {
  std::string bytes;
  while (size-- != 0) bytes += static_cast<char>(value >> 8 * size);
  return bytes;
}

}  // namespace jfif::extras
