#include "tune/compensation.hpp"

#include <algorithm>

#include "dsp/kernels.hpp"
#include "simd/compiled_for.hpp"
#include "tune/matrix.hpp"

namespace jfif::tune {
namespace {

/// Along one axis: from a chroma block's frequencies, through upsampling, to the lowest frequencies of each
/// luma block that it covers, eight in all. Little falls on the others.
constexpr Matrix stretching(std::size_t factor) {
  // Decoders double smoothly, and otherwise repeat.
  const float farther_share = factor == 2 ? 0.25F : 0;
  Matrix result{};
  for (std::size_t block = 0; block < factor; ++block) {
    Matrix upsampling{};
    for (std::size_t x = 0; x < 8; ++x) {
      const std::size_t nearer = (8 * block + x) / factor;
      const std::size_t farther =
          x % 2 == 0 ? std::max<std::size_t>(nearer, 1) - 1 : std::min<std::size_t>(nearer + 1, 7);
      upsampling[8 * x + nearer] += 1 - farther_share;
      upsampling[8 * x + farther] += farther_share;
    }
    const Matrix whole = dct * upsampling * inverse_dct;
    std::copy_n(whole.begin(), 64 / factor, &result[64 / factor * block]);
  }
  return result;
}

std::int16_t minus(int value, float error) {
  return static_cast<std::int16_t>(std::clamp(value - static_cast<int>(error), -32767, 32767));
}

template <std::size_t Across, std::size_t Down>
void subtract(const Block& zigzag, std::span<Block> blocks) {
  Matrix error;
  JFIF_UNROLL(64)
  for (std::size_t i = 0; i < 64; ++i) error[i] = zigzag[zigzag_index[i]];
  static constexpr Matrix down = stretching(Down);
  static constexpr Matrix across = transposed(stretching(Across));
  if constexpr (Down > 1) error = down * error;
  if constexpr (Across > 1) error = error * across;
  constexpr std::size_t columns = 8 / Across;
  constexpr std::size_t rows = 8 / Down;
  JFIF_UNROLL(64)
  for (std::size_t i = 0; i < 64; ++i) {
    std::int16_t& value =
        blocks[i / 8 / rows * Across + i % 8 / columns][zigzag_index[i / 8 % rows * 8 + i % columns]];
    value = minus(value, error[i]);
  }
}

float brightness_of(const Primaries& primaries, const Primaries& shares) {
  return shares[0] * primaries[0] + shares[1] * primaries[1] + shares[2] * primaries[2];
}

/// To the nearest, for anything over -4096.
float nearest_whole(float x) {
  return static_cast<float>(static_cast<int>(x + 4096.5F) - 4096);
}

/// So many MCUs are decoded at once.
constexpr std::size_t mcus_at_once = 16;
constexpr std::size_t strip_width = 8 * mcus_at_once;
static_assert(strip_width % dsp::transform_unit == 0);
template <class Sample>
using Strip = std::array<Sample, 8 * strip_width>;

/// What decoded Cb and Cr add to the brightness, as centred samples.
Strip<std::int16_t> brightness_from(const std::array<Strip<std::uint8_t>, 2>& chroma, Primaries shares) {
  Strip<std::int16_t> brightness;
  for (std::size_t i = 0; i < brightness.size(); ++i) {
    const auto [red, green, blue] =
        primaries_of(0, static_cast<float>(chroma[0][i] - 128), static_cast<float>(chroma[1][i] - 128));
    const float levels =
        brightness_of({nearest_whole(red), nearest_whole(green), nearest_whole(blue)}, shares);
    brightness[i] = static_cast<std::int16_t>(nearest_whole(levels * dsp::sample_unit));
  }
  return brightness;
}

}  // namespace

Compensation::Compensation(std::span<const Block> original, const Frame& frame, const Model& model, Isa isa)
    : frame_(frame),
      shares_(brightness_shares(model)),
      isa_(isa),
      errors_(frame.components.size() > 1 ? frame.mcus_across : 0) {
  const float cb_share = brightness_of(primaries_of(0, 1, 0), shares_);
  const float cr_share = brightness_of(primaries_of(0, 0, 1), shares_);
  compiled_for(isa, [&] {
    for (std::size_t mcu = 0; mcu < errors_.size(); ++mcu) {
      const Block cb = original[mcu * frame.blocks_in_mcu() + frame.components[1].first_block];
      const Block cr = original[mcu * frame.blocks_in_mcu() + frame.components[2].first_block];
      for (std::size_t k = 0; k < 64; ++k)
        errors_[mcu][k] =
            minus(0, cb_share * static_cast<float>(cb[k]) + cr_share * static_cast<float>(cr[k]));
    }
  });
}

void Compensation::measure(std::span<const Block> quantized, std::span<const ZigzagSteps> steps) {
  const dsp::Kernels& kernels = dsp::kernels_for(isa_);
  const std::size_t in_mcu = frame_.blocks_in_mcu();
  std::array<std::uint32_t, mcus_at_once> one_by_one{};
  std::array<std::uint32_t, mcus_at_once> mcu_by_mcu{};
  for (std::uint32_t i = 0; i < mcus_at_once; ++i) {
    one_by_one[i] = i;
    mcu_by_mcu[i] = static_cast<std::uint32_t>(i * in_mcu);
  }
  std::array<Strip<std::uint8_t>, 2> chroma{};
  std::array<Block, mcus_at_once> added{};
  for (std::size_t first = 0; first < errors_.size(); first += mcus_at_once) {
    const std::size_t count = std::min(mcus_at_once, errors_.size() - first);
    for (std::size_t c = 1; c < 3; ++c) {
      const Block* const blocks = &quantized[first * in_mcu + frame_.components[c].first_block];
      kernels.inverse_dct({blocks, std::span(mcu_by_mcu).first(count)}, std::bit_cast<Block>(steps[c]), 8,
                          chroma[c - 1].data(), strip_width, {});
    }
    compiled_wide_for(isa_, [&] {
      kernels.forward_dct(brightness_from(chroma, shares_).data(), strip_width, nullptr,
                          std::span(one_by_one).first(count), added.data(), {});
      for (std::size_t i = 0; i < count; ++i) {
        Block& error = errors_[first + i];
        for (std::size_t k = 0; k < 64; ++k) error[k] = static_cast<std::int16_t>(error[k] + added[i][k]);
      }
    });
  }
}

void Compensation::apply(std::size_t mcu, std::span<Block> luma) const {
  if (errors_.empty()) return;
  const Block& error = errors_[mcu];
  const Sampling sampling = frame_.max_sampling;
  compiled_for(isa_, [&] {
    // One for each Subsampling.
    if (sampling == Sampling{1, 1}) std::ranges::transform(luma[0], error, luma[0].begin(), minus);
    if (sampling == Sampling{2, 1}) subtract<2, 1>(error, luma);
    if (sampling == Sampling{1, 2}) subtract<1, 2>(error, luma);
    if (sampling == Sampling{2, 2}) subtract<2, 2>(error, luma);
    if (sampling == Sampling{4, 1}) subtract<4, 1>(error, luma);
  });
}

}  // namespace jfif::tune
