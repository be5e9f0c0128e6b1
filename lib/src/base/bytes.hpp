// Byte spans, big-endian fields and rounding.
#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <concepts>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "base/compiler.hpp"

namespace jfif {

using Bytes = std::span<const std::uint8_t>;

template <std::unsigned_integral T>
constexpr T ceil_div(T value, std::type_identity_t<T> divisor) {
  return (value + divisor - 1) / divisor;
}

template <std::unsigned_integral T>
constexpr T round_up(T value, std::type_identity_t<T> multiple) {
  return ceil_div(value, multiple) * multiple;
}

inline Bytes bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

inline std::string_view text_of(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// A stretch of some bytes.
struct Extent {
  std::size_t at = 0;
  std::size_t size = 0;

  [[nodiscard]] std::size_t end() const { return at + size; }
};

/// As much of the stretch as there is.
inline Bytes slice(Bytes bytes, std::uint64_t at, std::uint64_t size = UINT64_MAX) {
  bytes = bytes.subspan(static_cast<std::size_t>(std::min<std::uint64_t>(at, bytes.size())));
  return bytes.first(static_cast<std::size_t>(std::min<std::uint64_t>(size, bytes.size())));
}

inline bool contains(Bytes bytes, std::string_view text) {
  return text_of(bytes).find(text) != std::string_view::npos;
}

inline bool starts_with(Bytes bytes, std::string_view prefix) {
  return bytes.size() >= prefix.size() && std::ranges::equal(bytes.first(prefix.size()), bytes_of(prefix));
}

inline bool are_zeros(Bytes bytes) {
  return std::ranges::all_of(bytes, [](std::uint8_t byte) { return byte == 0; });
}

inline void append(std::vector<std::uint8_t>& to, Bytes bytes) {
  to.insert(to.end(), bytes.begin(), bytes.end());
}

inline std::uint16_t read_u16(Bytes bytes, std::size_t at) {
  return static_cast<std::uint16_t>(bytes[at] << 8 | bytes[at + 1]);
}

inline std::uint32_t read_u32(Bytes bytes, std::size_t at) {
  return std::uint32_t{read_u16(bytes, at)} << 16 | read_u16(bytes, at + 2);
}

inline void append_u16(std::vector<std::uint8_t>& to, std::size_t value) {
  to.push_back(static_cast<std::uint8_t>(value >> 8));
  to.push_back(static_cast<std::uint8_t>(value));
}

inline void append_u32(std::vector<std::uint8_t>& to, std::size_t value) {
  append_u16(to, value >> 16);
  append_u16(to, value);
}

JFIF_ALWAYS_INLINE inline std::uint64_t load_big_endian(const std::uint8_t* from) {
  std::uint64_t word = 0;
  std::memcpy(&word, from, sizeof word);
  return std::endian::native == std::endian::little ? swap_bytes(word) : word;
}

/// Eight bytes that are each 0 or 1, as eight bits with the first lowest.
inline std::uint64_t bits_from_flags(const std::uint8_t* flags) {
  return load_big_endian(flags) * 0x8040201008040201 >> 56;
}

JFIF_ALWAYS_INLINE inline void store_big_endian(std::uint8_t* to, std::uint64_t word) {
  if (std::endian::native == std::endian::little) word = swap_bytes(word);
  std::memcpy(to, &word, sizeof word);
}

}  // namespace jfif
