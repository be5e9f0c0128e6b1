#include "syntax/annex_k.hpp"

#include <algorithm>

namespace jfif::syntax {
namespace {

// clang-format off
constexpr QuantizationSteps luma_steps{
    16, 11, 10, 16,  24,  40,  51,  61,
    12, 12, 14, 19,  26,  58,  60,  55,
    14, 13, 16, 24,  40,  57,  69,  56,
    14, 17, 22, 29,  51,  87,  80,  62,
    18, 22, 37, 56,  68, 109, 103,  77,
    24, 35, 55, 64,  81, 104, 113,  92,
    49, 64, 78, 87, 103, 121, 120, 101,
    72, 92, 95, 98, 112, 100, 103,  99};
constexpr QuantizationSteps chroma_steps{
    17, 18, 24, 47, 99, 99, 99, 99,
    18, 21, 26, 66, 99, 99, 99, 99,
    24, 26, 56, 99, 99, 99, 99, 99,
    47, 66, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99};
// clang-format on

using Counts = std::array<std::uint8_t, 16>;
constexpr Counts luma_dc_counts{0, 1, 5, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0};
constexpr Counts chroma_dc_counts{0, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0};
constexpr Counts luma_ac_counts{0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125};
constexpr Counts chroma_ac_counts{0, 2, 1, 2, 4, 4, 3, 4, 7, 5, 4, 4, 0, 1, 2, 119};

/// The tables give all the other AC symbols 16 bits, in rising order.
constexpr std::array<std::uint8_t, 162> ac_symbols(std::initializer_list<std::uint8_t> with_short_codes) {
  std::array<std::uint8_t, 162> symbols{};
  std::ranges::copy(with_short_codes, symbols.begin());
  std::size_t count = with_short_codes.size();
  for (int run = 0; run < 16; ++run) {
    for (int size = 1; size <= 10; ++size) {
      const auto symbol = static_cast<std::uint8_t>(run << 4 | size);
      if (std::ranges::count(with_short_codes, symbol) == 0) symbols[count++] = symbol;
    }
  }
  return symbols;
}

constexpr auto luma_ac_symbols =
    ac_symbols({0x01, 0x02, 0x03, 0x00, 0x04, 0x11, 0x05, 0x12, 0x21, 0x31, 0x41, 0x06, 0x13,
                0x51, 0x61, 0x07, 0x22, 0x71, 0x14, 0x32, 0x81, 0x91, 0xA1, 0x08, 0x23, 0x42,
                0xB1, 0xC1, 0x15, 0x52, 0xD1, 0xF0, 0x24, 0x33, 0x62, 0x72, 0x82});
constexpr auto chroma_ac_symbols =
    ac_symbols({0x00, 0x01, 0x02, 0x03, 0x11, 0x04, 0x05, 0x21, 0x31, 0x06, 0x12, 0x41, 0x51, 0x07, 0x61,
                0x71, 0x13, 0x22, 0x32, 0x81, 0x08, 0x14, 0x42, 0x91, 0xA1, 0xB1, 0xC1, 0x09, 0x23, 0x33,
                0x52, 0xF0, 0x15, 0x62, 0x72, 0xD1, 0x0A, 0x16, 0x24, 0x34, 0xE1, 0x25, 0xF1});

}  // namespace

const QuantizationSteps& annex_k_steps(bool chroma) {
  return chroma ? chroma_steps : luma_steps;
}

HuffmanTable annex_k_codes(bool is_ac, bool chroma) {
  const std::uint8_t slot = chroma ? 1 : 0;
  if (!is_ac) {
    return {false, slot, chroma ? chroma_dc_counts : luma_dc_counts, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}};
  }
  const auto& symbols = chroma ? chroma_ac_symbols : luma_ac_symbols;
  return {true, slot, chroma ? chroma_ac_counts : luma_ac_counts, {symbols.begin(), symbols.end()}};
}

int quality_percentage(int quality) {
  if (quality < 1 || quality > 100) throw Error(ErrorCode::invalid_argument, "the quality must be 1 to 100");
  return quality < 50 ? 5000 / quality : 200 - 2 * quality;
}

QuantizationSteps scaled_steps(const QuantizationSteps& steps, int percentage) {
  // Any larger step gives 255 too. Without them all fits 16 bits, of which a vector holds twice as many.
  const auto largest = static_cast<std::uint16_t>(25500 / std::max(percentage, 1) + 1);
  QuantizationSteps scaled{};
  std::ranges::transform(steps, scaled.begin(), [=](std::uint16_t step) {
    const auto hundredths = static_cast<std::uint16_t>(std::min(step, largest) * percentage + 50);
    return std::clamp<std::int16_t>(static_cast<std::int16_t>(hundredths / 100), 1, 255);
  });
  return scaled;
}

}  // namespace jfif::syntax

namespace jfif {

QuantizationSteps standard_steps(int quality, bool chroma) {
  return syntax::scaled_steps(syntax::annex_k_steps(chroma), syntax::quality_percentage(quality));
}

HuffmanTable standard_codes(bool is_ac, bool chroma) {
  return syntax::annex_k_codes(is_ac, chroma);
}

bool is_standard(const HuffmanTable& table) {
  return std::ranges::any_of(std::array{false, true}, [&](bool chroma) {
    const HuffmanTable standard = syntax::annex_k_codes(table.is_ac, chroma);
    return table.counts == standard.counts && table.symbols == standard.symbols;
  });
}

}  // namespace jfif
