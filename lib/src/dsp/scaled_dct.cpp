#include "dsp/scaled_dct.hpp"

#include <cmath>
#include <numbers>

#include "simd/compiled_for.hpp"

namespace jfif::dsp {
namespace {

constexpr std::size_t largest_side = 16;

/// For each frequency, its weight in each sample of a side.
using Cosines = std::array<std::array<float, largest_side>, 8>;

const Cosines& cosines_for(unsigned size) {
  static const auto all = [] {
    std::array<Cosines, largest_side> tables{};
    for (unsigned side = 1; side <= largest_side; ++side) {
      for (unsigned u = 0; u < std::min(side, 8U); ++u) {
        for (unsigned x = 0; x < side; ++x) {
          const double cosine = std::cos((2 * x + 1) * u * std::numbers::pi / (2 * side));
          // Rounded, so that the last bit of a system's cosine has no say.
          tables[side - 1][u][x] =
              static_cast<float>(std::round((u == 0 ? std::sqrt(0.5) : cosine) * 0x1p19) / 0x1p20);
        }
      }
    }
    return tables;
  }();
  return all[size - 1];
}

/// Writes `Width` samples of each row, of which `size` count.
template <std::size_t Width>
void transform_scaled(const Block& natural, const std::array<float, 64>& steps, const Cosines& cosines,
                      unsigned size, std::uint8_t* samples, std::size_t stride) {
  std::array<float, 64> values;
  for (std::size_t k = 0; k < 64; ++k) values[k] = static_cast<float>(natural[k]) * steps[k];
  const std::size_t frequencies = Width > 8 ? 8 : size;
  std::array<std::array<float, Width>, 8> rows;
  for (std::size_t v = 0; v < frequencies; ++v) {
    std::array<float, Width> sums{};
    for (std::size_t u = 0; u < frequencies; ++u) {
      JFIF_UNROLL(1)
      for (std::size_t x = 0; x < Width; ++x) sums[x] += values[8 * v + u] * cosines[u][x];
    }
    rows[v] = sums;
  }
  std::array<std::array<float, Width>, Width> square{};
  for (std::size_t y = 0; y < size; ++y) {
    std::array<float, Width> sums{};
    for (std::size_t v = 0; v < frequencies; ++v) {
      JFIF_UNROLL(1)
      for (std::size_t x = 0; x < Width; ++x) sums[x] += cosines[v][y] * rows[v][x];
    }
    square[y] = sums;
  }
  const auto levels = std::bit_cast<std::array<float, Width * Width>>(square);
  std::array<std::uint8_t, Width * Width> bytes;
  for (std::size_t i = 0; i < bytes.size(); ++i)
    bytes[i] =
        static_cast<std::uint8_t>(static_cast<int>(std::min(std::max(levels[i] + 128.5F, 0.F), 255.F)));
  for (std::size_t y = 0; y < size; ++y) std::memcpy(samples + y * stride, &bytes[y * Width], Width);
}

}  // namespace

void scaled_inverse_dct(const Kernels& kernels, const BlockRow& row, const Block& steps, unsigned size,
                        std::uint8_t* samples, std::size_t stride) {
  std::array<Block, max_blocks_in_piece> natural;
  kernels.to_natural_order(row.blocks, row.offsets, natural.data());
  std::array<float, 64> natural_steps;
  for (std::size_t k = 0; k < 64; ++k) natural_steps[natural_index[k]] = static_cast<std::uint16_t>(steps[k]);
  const Cosines& cosines = cosines_for(size);
  compiled_for(kernels.isa, [&] {
    for (std::size_t i = 0; i < row.offsets.size(); ++i) {
      size <= 8 ? transform_scaled<8>(natural[i], natural_steps, cosines, size, samples + i * size, stride)
                : transform_scaled<largest_side>(natural[i], natural_steps, cosines, size, samples + i * size,
                                                 stride);
      if (row.to_clear != nullptr) row.to_clear[row.offsets[i]] = {};
    }
  });
}

}  // namespace jfif::dsp
