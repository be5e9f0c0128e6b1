#include "tune/compensation.hpp"

#include <algorithm>

#include "simd/compiled_for.hpp"
#include "tune/matrix.hpp"

namespace jfif::tune {
namespace {

/// Along one axis: from a chroma block's frequencies, through smooth upsampling, to the lowest four
/// frequencies of each of the two luma blocks. Little falls on the others.
constexpr Matrix doubling = [] {
  Matrix result{};
  for (std::size_t half = 0; half < 2; ++half) {
    Matrix upsampling{};
    for (std::size_t x = 0; x < 8; ++x) {
      const std::size_t nearer = 4 * half + x / 2;
      const std::size_t farther =
          x % 2 == 0 ? std::max<std::size_t>(nearer, 1) - 1 : std::min<std::size_t>(nearer + 1, 7);
      upsampling[8 * x + nearer] += 0.75F;
      upsampling[8 * x + farther] += 0.25F;
    }
    const Matrix whole = dct * upsampling * inverse_dct;
    std::copy_n(whole.begin(), 32, result.begin() + 32 * half);
  }
  return result;
}();

constexpr Matrix doubling_across = transposed(doubling);

std::int16_t less(int value, float error) {
  return static_cast<std::int16_t>(std::clamp(value - static_cast<int>(error), -32767, 32767));
}

template <std::size_t Across, std::size_t Down>
void subtract(const ChromaError& zigzag, std::span<Block> blocks) {
  Matrix error;
  JFIF_UNROLL(64)
  for (std::size_t i = 0; i < 64; ++i) error[i] = zigzag[zigzag_index[i]];
  if constexpr (Down == 2) error = doubling * error;
  if constexpr (Across == 2) error = error * doubling_across;
  constexpr std::size_t columns = 8 / Across;
  constexpr std::size_t rows = 8 / Down;
  JFIF_UNROLL(64)
  for (std::size_t i = 0; i < 64; ++i) {
    std::int16_t& value =
        blocks[i / 8 / rows * Across + i % 8 / columns][zigzag_index[i / 8 % rows * 8 + i % columns]];
    value = less(value, error[i]);
  }
}

}  // namespace

float brightness_in(std::size_t component, const Model& model) {
  const Primaries change = component == 1 ? primaries_of(0, 1, 0) : primaries_of(0, 0, 1);
  const Primaries shares = brightness_shares(model);
  return shares[0] * change[0] + shares[1] * change[1] + shares[2] * change[2];
}

void compensate(const ChromaError& error, Sampling luma, std::span<Block> blocks, Isa isa) {
  compiled_for(isa, [&] {
    if (luma == Sampling{1, 1}) std::ranges::transform(blocks[0], error, blocks[0].begin(), less);
    if (luma == Sampling{2, 1}) subtract<2, 1>(error, blocks);
    if (luma == Sampling{1, 2}) subtract<1, 2>(error, blocks);
    if (luma == Sampling{2, 2}) subtract<2, 2>(error, blocks);
  });
}

}  // namespace jfif::tune
