#include "dsp/deep/deep_planes.hpp"

#include "dsp/constants.hpp"
#include "simd/compiled_for.hpp"

namespace jfif::dsp {
namespace {

/// The kernels write past their last block.
constexpr std::size_t stretch_stride = 8 * BlockStretch::most_blocks + transform_unit;
template <class Sample>
using StretchSamples = std::array<Sample, 8 * stretch_stride>;

/// Unsigned, since sums wrap in a damaged file.
using Square = std::array<std::uint32_t, 64>;

/// Each frequency's weight in each of the eight samples.
constexpr Square basis = [] {
  Square weights{};
  for (std::size_t frequency = 0; frequency < 8; ++frequency) {
    for (std::size_t x = 0; x < 4; ++x) {
      const int weight = full_idct_weights[x][frequency];
      weights[8 * frequency + x] = static_cast<std::uint32_t>(weight);
      weights[8 * frequency + 7 - x] = static_cast<std::uint32_t>(frequency % 2 == 0 ? weight : -weight);
    }
  }
  return weights;
}();

/// Two products of matrices, in loops over eight columns that become vectors. Twelve bits leave room for one
/// bit of fraction between them, where eight have two.
void inverse_dct12(const Block& natural, const Square& steps, std::uint16_t* samples) {
  constexpr int column_shift = idct_column_shift + 1;
  constexpr int row_shift = idct_row_shift - 1;
  Square columns;
  JFIF_UNROLL(1)
  for (std::size_t u = 0; u < 8; ++u) {
    JFIF_UNROLL(4)
    for (std::size_t y = 0; y < 4; ++y) {
      std::array<std::uint32_t, 2> even_and_odd{1U << (column_shift - 1), 0};
      JFIF_UNROLL(8)
      for (std::size_t v = 0; v < 8; ++v) {
        even_and_odd[v % 2] +=
            static_cast<std::uint32_t>(natural[8 * v + u]) * steps[8 * v + u] * basis[8 * v + y];
      }
      const auto [even, odd] = even_and_odd;
      columns[8 * y + u] = static_cast<std::uint32_t>(static_cast<std::int32_t>(even + odd) >> column_shift);
      columns[8 * (7 - y) + u] =
          static_cast<std::uint32_t>(static_cast<std::int32_t>(even - odd) >> column_shift);
    }
  }
  Square sums;
  for (std::size_t y = 0; y < 8; ++y) {
    JFIF_UNROLL(1)
    for (std::size_t x = 0; x < 8; ++x) {
      std::uint32_t sum = 1U << (row_shift - 1);
      JFIF_UNROLL(8)
      for (std::size_t u = 0; u < 8; ++u) sum += columns[8 * y + u] * basis[8 * u + x];
      sums[8 * y + x] = sum;
    }
  }
  std::array<std::uint16_t, 64> clamped;
  JFIF_UNROLL(1)
  for (std::size_t i = 0; i < 64; ++i) {
    clamped[i] = static_cast<std::uint16_t>(
        std::clamp((static_cast<std::int32_t>(sums[i]) >> row_shift) + 2048, 0, 4095));
  }
  for (std::size_t y = 0; y < 8; ++y)
    std::memcpy(samples + y * stretch_stride, &clamped[8 * y], 8 * sizeof *samples);
}

template <class Sample>
void copy_visible(const StretchSamples<Sample>& samples, const BlockStretch& stretch, Image16& plane) {
  const std::size_t left = std::size_t{8} * stretch.x;
  const std::size_t width = std::min(8 * stretch.row.offsets.size(), plane.width - left);
  for (std::uint32_t y = 0; y < std::min(8U, plane.height - 8 * stretch.y); ++y) {
    std::copy_n(&samples[y * stretch_stride], width, &plane.row(8 * stretch.y + y)[left]);
  }
}

}  // namespace

void fill_deep_planes(std::span<Image16> planes, const Frame& frame, std::span<const ZigzagSteps> steps,
                      unsigned precision, BlockSource& source, const Kernels& kernels, Workspace& workspace) {
  const auto transform8 = [&](const BlockStretch& stretch) {
    Block table;
    std::ranges::transform(steps[stretch.component], table.begin(),
                           [](int step) { return static_cast<std::int16_t>(step); });
    StretchSamples<std::uint8_t> samples;
    kernels.inverse_dct(stretch.row, table, 8, samples.data(), stretch_stride, {});
    copy_visible(samples, stretch, planes[stretch.component]);
  };
  const auto transform12 = [&](const BlockStretch& stretch) {
    Square table;
    std::ranges::copy(from_zigzag(steps[stretch.component]), table.begin());
    std::array<Block, BlockStretch::most_blocks> natural;
    kernels.to_natural_order(stretch.row.blocks, stretch.row.offsets, natural.data());
    StretchSamples<std::uint16_t> samples;
    compiled_for(kernels.isa, [&] {
      for (std::size_t i = 0; i < stretch.row.offsets.size(); ++i)
        inverse_dct12(natural[i], table, &samples[8 * i]);
    });
    copy_visible(samples, stretch, planes[stretch.component]);
  };
  for_each_stretch(frame, source, {0, frame.mcu_count()}, workspace, [&](const BlockStretch& stretch) {
    precision == 8 ? transform8(stretch) : transform12(stretch);
  });
}

}  // namespace jfif::dsp
