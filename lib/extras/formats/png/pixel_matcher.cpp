#include "formats/png/pixel_matcher.hpp"

#include <cstring>

namespace jfif::extras {
namespace {

using Token = DeflateBlock::Token;

/// With the first byte lowest.
std::uint64_t word_at(const std::uint8_t* at) {
  std::array<std::uint8_t, 8> bytes{};
  std::memcpy(bytes.data(), at, bytes.size());
  if (std::endian::native == std::endian::big) std::ranges::reverse(bytes);
  return std::bit_cast<std::uint64_t>(bytes);
}

template <unsigned Count>
std::uint64_t first_bytes(std::uint64_t word) {
  return word << (64 - 8 * Count);
}

/// Notes that these bytes stand here, and returns how far back the last with their hash stood.
template <std::size_t Size>
std::uint32_t note(std::array<std::uint16_t, Size>& last, std::uint64_t bytes, std::size_t at) {
  std::uint16_t& entry = last[bytes * 0x9E3779B97F4A7C15 >> (64 - std::countr_zero(Size))];
  const auto distance = static_cast<std::uint16_t>(at - entry);
  entry = static_cast<std::uint16_t>(at);
  return distance;
}

std::size_t common_length(const std::uint8_t* a, const std::uint8_t* b, std::size_t most) {
  for (std::size_t length = 0; length < most; length += 8) {
    if (const std::uint64_t difference = word_at(a + length) ^ word_at(b + length); difference != 0) {
      return std::min(length + static_cast<std::size_t>(std::countr_zero(difference)) / 8, most);
    }
  }
  return most;
}

}  // namespace

std::span<const Token> PixelMatcher::match(Bytes rows, std::size_t row_size, std::size_t pixel_size) {
  // Matches end with a row, so short rows are taken as one long one, of single bytes.
  constexpr std::size_t short_row = 64;
  if (row_size < short_row) {
    row_size = rows.size();
    pixel_size = 1;
  }
  tokens_.resize(std::max(tokens_.size(), rows.size() / row_size * (row_size / pixel_size + 1)));
  last_of_three_.fill(0);
  last_of_six_.fill(0);
  return {tokens_.data(), pixel_size == 1 ? match_rows<1>(rows, row_size) : match_rows<3>(rows, row_size)};
}

// A distance is never more than the place, since the tables start at 0 and only ever hold earlier places.
template <std::size_t PixelSize>
Token* PixelMatcher::match_rows(Bytes rows, std::size_t row_size) {
  const std::uint8_t* const bytes = rows.data();
  const auto is_near = [](std::uint32_t distance) { return distance - 1 < DeflateBlock::farthest_match; };
  Token* out = tokens_.data();
  for (std::size_t at = 0; at < rows.size();) {
    const std::size_t end = at + row_size;
    *out++ = DeflateBlock::literal(bytes[at++]);
    while (at < end) {
      const std::uint64_t word = word_at(bytes + at);
      const std::uint32_t far = note(last_of_six_, first_bytes<6>(word), at);
      const std::uint32_t near = PixelSize == 3 ? note(last_of_three_, first_bytes<3>(word), at) : 0;
      if (first_bytes<6>(word ^ word_at(bytes + at - far)) == 0 && is_near(far) && end - at >= 6) {
        const std::size_t length =
            common_length(bytes + at, bytes + at - far, std::min(end - at, DeflateBlock::longest_match)) /
            PixelSize * PixelSize;
        *out++ = DeflateBlock::match(length, far);
        // What a match skips would otherwise never be found again. Its last pixel stands in for all.
        at += length - PixelSize;
        note(last_of_six_, first_bytes<6>(word_at(bytes + at)), at);
        if (PixelSize == 3) note(last_of_three_, first_bytes<3>(word_at(bytes + at)), at);
      } else if (PixelSize == 1) {
        *out++ = DeflateBlock::literal(bytes[at]);
      } else {
        // No CPU could predict this choice, so it is made with a mask.
        const std::uint64_t is_same = first_bytes<3>(word ^ word_at(bytes + at - near)) == 0 ? 1 : 0;
        const std::uint64_t mask = 0 - (is_same & std::uint64_t{is_near(near)});
        const auto match = std::bit_cast<std::uint64_t>(
            DeflateBlock::match(3, (near - 1) % DeflateBlock::farthest_match + 1));
        const auto literals =
            std::bit_cast<std::uint64_t>(DeflateBlock::literals(bytes[at], bytes[at + 1], bytes[at + 2]));
        *out++ = std::bit_cast<Token>((match & mask) | (literals & ~mask));
      }
      at += PixelSize;
    }
  }
  return out;
}

}  // namespace jfif::extras
