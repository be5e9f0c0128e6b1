// The forward DCT and quantization, wholly in 16-bit elements.

#include "dsp/block_order-inl.hpp"
#include "dsp/colour-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

HWY_INLINE Tile forward_pass(const Tile& x) {
  const I16 s0 = x[0] + x[7];
  const I16 s1 = x[1] + x[6];
  const I16 s2 = x[2] + x[5];
  const I16 s3 = x[3] + x[4];
  const I16 t0 = s0 - s3;
  const I16 t1 = s1 - s2;
  const I16 a = times(x[3] - x[4], cos3) + times(x[0] - x[7], sin3);
  const I16 b = times(x[0] - x[7], cos3) - times(x[3] - x[4], sin3);
  const I16 c = times(x[2] - x[5], cos1) + times(x[1] - x[6], sin1);
  const I16 d = times(x[1] - x[6], cos1) - times(x[2] - x[5], sin1);
  return {(s0 + s3) + (s1 + s2),
          (b + c) + (a + d),
          t0 + times(t0, root2_cos2_less_1) + times(t1, root2_sin2),
          (b - c) + times(b - c, root2_less_1),
          (s0 + s3) - (s1 + s2),
          (a - d) + times(a - d, root2_less_1),
          times(t0, root2_sin2) - t1 - times(t1, root2_cos2_less_1),
          (b + c) - (a + d)};
}

HWY_INLINE I16 quantized(I16 coefficients, I16 reciprocals) {
  return multiply_rounding<20>(coefficients, reciprocals);
}

// The second pass leaves each block transposed. The way to zigzag order undoes that for free.
inline constexpr Order zigzag_from_columns =
    byte_pattern<64>([](std::size_t k) { return natural_index[k] % 8 * 8 + natural_index[k] / 8; });
inline constexpr Order columns_from_zigzag =
    byte_pattern<64>([](std::size_t i) { return zigzag_index[i % 8 * 8 + i / 8]; });

/// load(x, y) gives a vector of samples that are `Level` above centred ones.
template <int Level, class Load>
HWY_INLINE void transform_row(Load load, const Block* reciprocals, std::span<const std::uint32_t> offsets,
                              Block* blocks, Bytes upcoming) {
  static constexpr Block unused{};
  const Tile factors = load_table<columns_from_zigzag>(reciprocals != nullptr ? *reciprocals : unused);
  Prefetcher prefetcher(upcoming, ceil_div(offsets.size(), cells));
  // In one loop, the three stages would be a longer chain than an x86 CPU can overlap with the next.
  std::array<Tile, target_isa == Isa::neon ? 1 : 8> batch;
  for (std::size_t first = 0; first < offsets.size(); first += batch.size() * cells) {
    const std::size_t count = std::min(batch.size(), ceil_div(offsets.size() - first, cells));
    for (std::size_t i = 0; i < count; ++i) {
      prefetcher.advance();
      Tile tile;
      unroll<8>([&](auto y) JFIF_INLINE_LAMBDA { tile[y] = load(8 * (first + i * cells), y); });
      tile = forward_pass(tile);
      if constexpr (Level != 0) tile[0] -= hn::Set(i16, 8 * Level);  // It cancels in the others.
      unroll<8>([&](auto v) JFIF_INLINE_LAMBDA { batch[i][v] = shift_rounding<2>(tile[v]); });
    }
    for (std::size_t i = 0; i < count; ++i) {
      Tile tile = forward_pass(transpose(batch[i]));
      unroll<8>([&](auto u) JFIF_INLINE_LAMBDA { batch[i][u] = tile[u]; });
    }
    for (std::size_t i = 0; i < count; ++i) {
      Tile tile;
      unroll<8>([&](auto u) JFIF_INLINE_LAMBDA { tile[u] = batch[i][u]; });
      if (reciprocals != nullptr) {
        unroll<8>([&](auto u) JFIF_INLINE_LAMBDA { tile[u] = quantized(tile[u], factors[u]); });
      }
      store_tile<zigzag_from_columns>(tile, tile_blocks(blocks, offsets, first + i * cells));
    }
  }
}

inline void forward_dct(const std::int16_t* samples, std::size_t stride, const Block* reciprocals,
                        std::span<const std::uint32_t> offsets, Block* blocks, Bytes upcoming) {
  const auto load = [=](std::size_t x, std::size_t y)
                        JFIF_INLINE_LAMBDA { return hn::LoadU(i16, samples + y * stride + x); };
  transform_row<0>(load, reciprocals, offsets, blocks, upcoming);
}

inline void forward_dct_of_bytes(const std::uint8_t* bytes, std::ptrdiff_t stride, const Block* reciprocals,
                                 std::span<const std::uint32_t> offsets, Block* blocks, Bytes upcoming) {
  const auto load = [=](std::size_t x, std::size_t y) JFIF_INLINE_LAMBDA {
    return hn::ShiftLeft<4>(load_samples(bytes + static_cast<std::ptrdiff_t>(y) * stride + x));
  };
  transform_row<128 * sample_unit>(load, reciprocals, offsets, blocks, upcoming);
}

inline void quantize(const Block& coefficients, const Block& reciprocals, Block& result) {
  for (std::size_t k = 0; k < 64; k += elements16) {
    hn::Store(quantized(hn::Load(i16, &coefficients[k]), hn::Load(i16, &reciprocals[k])), i16, &result[k]);
  }
}

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
