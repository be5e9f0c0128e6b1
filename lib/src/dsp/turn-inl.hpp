// Moving coefficients within their blocks.

#include "dsp/block_order-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

inline constexpr Order same_order = byte_pattern<64>([](std::size_t k) { return k; });

inline constexpr Block lowest = block_of(lowest_coefficient);

template <const Order& From>
HWY_INLINE void reorder_blocks(const Block* blocks, std::span<const std::uint32_t> offsets,
                               Block* reordered) {
  for (std::size_t first = 0; first < offsets.size(); first += cells) {
    std::array<Block*, cells> to{};
    unroll<cells>([&](auto c)
                      JFIF_INLINE_LAMBDA { to[c] = reordered + std::min(first + c, offsets.size() - 1); });
    store_tile<same_order>(load_tile<From>(tile_blocks(blocks, offsets, first)), to);
  }
}

inline void to_natural_order(const Block* blocks, std::span<const std::uint32_t> offsets, Block* natural) {
  reorder_blocks<zigzag_index>(blocks, offsets, natural);
}

inline void to_zigzag_order(const Block* natural, std::span<const std::uint32_t> offsets, Block* blocks) {
  reorder_blocks<natural_index>(natural, offsets, blocks);
}

inline bool turn_blocks(const Block* blocks, std::span<const std::uint32_t> offsets, Turn turn,
                        Block* turned) {
  static constexpr auto signs_for = [](bool x, bool y) {
    return block_of([=](std::size_t k) { return mirror_sign(k, x, y); });
  };
  static constexpr std::array all_signs{signs_for(false, false), signs_for(true, false),
                                        signs_for(false, true), signs_for(true, true)};
  const Block& signs = all_signs[(turn.mirrors_x ? 1U : 0U) + (turn.mirrors_y ? 2U : 0U)];

  if (turn.transposes) reorder_blocks<transposed_index>(blocks, offsets, turned);
  I16 changes = hn::Zero(i16);
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    const Block& from = turn.transposes ? turned[i] : blocks[offsets[i]];
    unroll<64 / elements16>([&](auto part) JFIF_INLINE_LAMBDA {
      constexpr std::size_t k = part * elements16;
      const I16 values = hn::Load(i16, &from[k]);
      const I16 codable = hn::Min(hn::Max(values, hn::Load(i16, &lowest[k])), hn::Set(i16, max_coefficient));
      changes |= values ^ codable;
      hn::Store(codable * hn::Load(i16, &signs[k]), i16, &turned[i][k]);
    });
  }
  return has_any(changes);
}

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
