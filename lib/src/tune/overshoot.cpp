#include "tune/overshoot.hpp"

#include <cmath>

#include "base/sort.hpp"
#include "simd/compiled_for.hpp"
#include "tune/math.hpp"
#include "tune/matrix.hpp"

namespace jfif::tune {
namespace {

ClippedBlock clipped_at(const RowPlanes& planes, std::size_t left, std::size_t top) {
  ClippedBlock block;
  for (std::size_t y = 0; y < 8; ++y) {
    std::array<std::uint8_t, 8> whites{};
    std::array<std::uint8_t, 8> blacks{};
    for (std::size_t x = 0; x < 8; ++x) {
      whites[x] = planes.luma(top + y)[left + x] >= white_sample ? 1 : 0;
      blacks[x] = planes.luma(top + y)[left + x] <= black_sample ? 1 : 0;
    }
    block.white |= bits_from_flags(whites.data()) << 8 * y;
    block.black |= bits_from_flags(blacks.data()) << 8 * y;
  }
  return block;
}

std::vector<ClippedBlock> list_clipped(const Frame& frame, const RowPlanes& planes) {
  // Each clipped pixel frees one of the 64 dimensions. Under a quarter is too few to be worth the time.
  constexpr int least_pixels = 16;
  std::vector<ClippedBlock> blocks;
  std::vector<std::int16_t> counts(std::size_t{frame.mcus_across} * frame.mcu_width());
  for (std::uint32_t y = 0; y < frame.max_sampling.vertical; ++y) {
    std::ranges::fill(counts, 0);
    for (std::size_t row = 0; row < 8; ++row) {
      const std::int16_t* samples = planes.luma(8 * y + row);
      for (std::size_t x = 0; x < counts.size(); ++x) {
        counts[x] = static_cast<std::int16_t>(counts[x] + (samples[x] >= white_sample ? 1 : 0) +
                                              (samples[x] <= black_sample ? 1 : 0));
      }
    }
    for (std::uint32_t x = 0; x < counts.size() / 8; ++x) {
      int count = 0;
      for (std::size_t i = 0; i < 8; ++i) count += counts[8 * x + i];
      if (count < least_pixels) continue;
      blocks.push_back(clipped_at(planes, 8 * std::size_t{x}, 8 * std::size_t{y}));
      blocks.back().index = static_cast<std::uint32_t>(frame.block_index(0, x, y));
    }
  }
  sort_by(blocks, &ClippedBlock::index);
  return blocks;
}

// Alternates between shrinking the coefficients towards zero and putting the pixels back where they must be.
// That, hastened by overstepping, converges on a sparse block among those that clip to the right pixels.
float overshoot_block(Block& block, const ClippedBlock& clipped, const ZigzagSteps& steps) {
  if (~clipped.white == 0 || ~clipped.black == 0) {
    // DC is 8 times the centred level. These are just beyond 126.5 and -127.5, which round to white and
    // black.
    constexpr float whitening = 8 * 126.5F + 1;
    constexpr float blackening = 8 * 127.5F + 1;
    const float step = steps[0];
    block = {};
    return step * dsp::coefficient_unit *
           (clipped.white != 0 ? std::ceil(whitening / step) : -std::ceil(blackening / step));
  }

  // Alternating projections converge for any overstep between 0 and 2, and the middle of the upper half is
  // the usual choice. Each round costs four matrix products, and gains less than the one before.
  constexpr float overstep = 1.5F;
  constexpr int rounds = 4;
  // libjpeg clips by a table that wraps round 384 levels beyond white and black. With this, quantizing has
  // room.
  constexpr float most_overshoot = 100 * dsp::coefficient_unit;
  Matrix original{};
  Matrix thresholds{};
  Matrix lowest{};
  Matrix highest{};
  for (std::size_t i = 0; i < 64; ++i) {
    original[i] = block[zigzag_index[i]];
    // What is under half a step rounds to zero. DC is coded whatever its size.
    thresholds[i] = i == 0 ? 0 : static_cast<float>(steps[zigzag_index[i]] * dsp::coefficient_unit) / 2;
    lowest[i] = (clipped.black >> i & 1) != 0 ? -most_overshoot : 0;
    highest[i] = (clipped.white >> i & 1) != 0 ? most_overshoot : 0;
  }
  Matrix change{};
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < 64; ++i) {
      change[i] -= overstep * within(original[i] + change[i], -thresholds[i], thresholds[i]);
    }
    Matrix pixels = inverse_dct * change * dct;
    for (std::size_t i = 0; i < 64; ++i) pixels[i] = within(pixels[i], lowest[i], highest[i]);
    change = dct * pixels * inverse_dct;
  }
  Block natural;
  for (std::size_t i = 0; i < 64; ++i) {
    natural[i] = static_cast<std::int16_t>(within(original[i] + change[i], -32767, 32767));
  }
  JFIF_UNROLL(64)
  for (std::size_t k = 0; k < 64; ++k) block[k] = natural[natural_index[k]];
  return original[0] + change[0];
}

}  // namespace

std::vector<ClippedBlock> find_clipped(const Frame& frame, const RowPlanes& planes, Isa isa) {
  return compiled_for(isa, [&] { return list_clipped(frame, planes); });
}

float overshoot(Block& block, const ClippedBlock& clipped, const ZigzagSteps& steps, Isa isa) {
  return compiled_wide_for(isa, [&] { return overshoot_block(block, clipped, steps); });
}

}  // namespace jfif::tune
