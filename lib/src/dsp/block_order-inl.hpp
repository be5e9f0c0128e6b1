// Moves blocks between zigzag order in memory and the orders that the transforms want in registers.

#if defined(JFIF_BLOCK_ORDER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef JFIF_BLOCK_ORDER_INL
#undef JFIF_BLOCK_ORDER_INL
#else
#define JFIF_BLOCK_ORDER_INL
#endif

#include "dsp/constants.hpp"
#include "dsp/kernels.hpp"
#include "simd/ops-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// One block in each cell of eight vectors.
using Tile = std::array<I16, 8>;

/// For each of 64 places, where its value comes from.
using Order = std::array<std::uint8_t, 64>;

/// The same for each of the block's bytes.
template <const Order& From>
inline constexpr auto bytes_from = byte_pattern<128>([](std::size_t i) { return 2U * From[i / 2] + i % 2; });

template <class Value>
constexpr Block block_of(Value value) {
  Block block{};
  for (std::size_t k = 0; k < 64; ++k) block[k] = static_cast<std::int16_t>(value(k));
  return block;
}

/// The blocks of a tile. Past the end of the row the last one repeats, which is harmless.
template <class BlockType>
HWY_INLINE std::array<BlockType*, cells> tile_blocks(BlockType* blocks,
                                                     std::span<const std::uint32_t> offsets,
                                                     std::size_t first) {
  std::array<BlockType*, cells> result{};
  if (cells == 1 || HWY_LIKELY(first + cells <= offsets.size())) {
    unroll<cells>([&](auto c) JFIF_INLINE_LAMBDA { result[c] = blocks + offsets[first + c]; });
  } else {
    unroll<cells>([&](auto c) JFIF_INLINE_LAMBDA {
      result[c] = blocks + offsets[std::min(first + c, offsets.size() - 1)];
    });
  }
  return result;
}

#if HWY_TARGET == HWY_AVX3_DL

// A block is two vectors, and one instruction picks from anywhere in both.
template <const Order& From>
HWY_INLINE void reorder(U8& low, U8& high) {
  const U8 new_low = pick_bytes(low, high, bytes_from<From>.data());
  high = pick_bytes(low, high, bytes_from<From>.data() + 64);
  low = new_low;
}

template <const Order& From>
HWY_INLINE Tile load_tile(const std::array<const Block*, cells>& blocks) {
  std::array<U8, 8> v;
  unroll<4>([&](auto c) JFIF_INLINE_LAMBDA {
    v[c] = hn::BitCast(u8, hn::Load(i16, blocks[c]->data()));
    v[4 + c] = hn::BitCast(u8, hn::Load(i16, blocks[c]->data() + 32));
    reorder<From>(v[c], v[4 + c]);
  });
  transpose_cells(v[0], v[1], v[2], v[3]);
  transpose_cells(v[4], v[5], v[6], v[7]);
  Tile tile;
  unroll<8>([&](auto i) JFIF_INLINE_LAMBDA { tile[i] = hn::BitCast(i16, v[i]); });
  return tile;
}

template <const Order& From>
HWY_INLINE void store_tile(const Tile& tile, const std::array<Block*, cells>& blocks) {
  std::array<U8, 8> v;
  unroll<8>([&](auto i) JFIF_INLINE_LAMBDA { v[i] = hn::BitCast(u8, tile[i]); });
  transpose_cells(v[0], v[1], v[2], v[3]);
  transpose_cells(v[4], v[5], v[6], v[7]);
  // Backwards, so that a repeated last block ends up with its own cell.
  unroll<4>([&](auto back) JFIF_INLINE_LAMBDA {
    constexpr std::size_t c = 3 - back;
    reorder<From>(v[c], v[4 + c]);
    hn::Store(hn::BitCast(i16, v[c]), i16, blocks[c]->data());
    hn::Store(hn::BitCast(i16, v[4 + c]), i16, blocks[c]->data() + 32);
  });
}

#else

#ifndef JFIF_NEON

/// Reorders in three stages: a shuffle within each vector, blends that move values between vectors but keep
/// them in their slots, and another shuffle within each vector. That takes a slot for each value such that
/// no two share it that come from one vector, or go to one. König's theorem says that there always is one.
class Route {
 public:
  constexpr explicit Route(const Order& from) : from_(from) {
    slots_.fill(unplaced);
    for (std::size_t value = 0; value < 64; ++value) {
      const std::uint8_t slot = free_slot(value, false);
      make_room(value, true, slot, free_slot(value, true));
      slots_[value] = slot;
    }
  }

  [[nodiscard]] constexpr Shuffle into_slots(std::size_t vector) const {
    return byte_pattern<16>(
        [&](std::size_t i) { return from_[holder(vector, true, i / 2)] % 8U * 2 + i % 2; });
  }

  /// A bit for each slot that vector `to` takes from vector `from`.
  [[nodiscard]] constexpr unsigned blend(std::size_t to, std::size_t from) const {
    unsigned bits = 0;
    for (std::size_t value = 8 * to; value < 8 * to + 8; ++value) {
      if (vector_of(value, true) == from) bits |= 1U << slots_[value];
    }
    return bits;
  }

  [[nodiscard]] constexpr Shuffle out_of_slots(std::size_t vector) const {
    return byte_pattern<16>([&](std::size_t i) { return 2U * slots_[8 * vector + i / 2] + i % 2; });
  }

 private:
  static constexpr std::uint8_t unplaced = 64;

  [[nodiscard]] constexpr std::size_t vector_of(std::size_t value, bool is_source) const {
    return (is_source ? from_[value] : value) / 8;
  }

  [[nodiscard]] constexpr std::size_t holder(std::size_t vector, bool is_source, std::size_t slot) const {
    std::size_t value = 0;
    while (value < 64 && (slots_[value] != slot || vector_of(value, is_source) != vector)) ++value;
    return value;
  }

  [[nodiscard]] constexpr std::uint8_t free_slot(std::size_t value, bool is_source) const {
    std::uint8_t slot = 0;
    while (holder(vector_of(value, is_source), is_source, slot) != unplaced) ++slot;
    return slot;
  }

  /// Frees `slot` in one of the value's two vectors, by swapping it with `spare` along a chain of values.
  constexpr void make_room(std::size_t value, bool is_source, std::uint8_t slot, std::uint8_t spare) {
    const std::size_t other = holder(vector_of(value, is_source), is_source, slot);
    if (other == unplaced) return;
    make_room(other, !is_source, spare, slot);
    slots_[other] = spare;
  }

  Order from_;
  std::array<std::uint8_t, 64> slots_{};  // For each value, by the place that it goes to.
};

template <const Order& From>
HWY_INLINE Tile reorder(const Tile& in) {
  static constexpr Route route(From);
  Tile placed;
  unroll<8>([&](auto from) JFIF_INLINE_LAMBDA { placed[from] = shuffle<route.into_slots(from)>(in[from]); });
  Tile out;
  unroll<8>([&](auto to) JFIF_INLINE_LAMBDA {
    constexpr std::size_t first = From[8 * to] / 8;
    I16 blended = placed[first];
    unroll<8>([&](auto from) JFIF_INLINE_LAMBDA {
      constexpr unsigned slots = route.blend(decltype(to)::value, from);
      if constexpr (slots != 0 && from != first) blended = blend_words<slots>(blended, placed[from]);
    });
    out[to] = shuffle<route.out_of_slots(to)>(blended);
  });
  return out;
}

#else

template <const Order& From>
HWY_INLINE Tile reorder(const Tile& in) {
  return pick_bytes(in, bytes_from<From>.data());
}

#endif

template <const Order& From>
HWY_INLINE Tile load_tile(const std::array<const Block*, cells>& blocks) {
  Tile tile;
  unroll<8>([&](auto i) JFIF_INLINE_LAMBDA {
    tile[i] = hn::BitCast(i16, load_cells([&](std::size_t c) { return blocks[c]->data() + 8 * i; }));
  });
  return reorder<From>(tile);
}

template <const Order& From>
HWY_INLINE void store_tile(const Tile& tile, const std::array<Block*, cells>& blocks) {
  const Tile ordered = reorder<From>(tile);
#if HWY_TARGET == HWY_AVX2
  // Backwards, so that a repeated last block ends up with its own cell.
  unroll<4>([&](auto i) JFIF_INLINE_LAMBDA {
    hn::Store(hn::ConcatUpperUpper(i16, ordered[2 * i + 1], ordered[2 * i]), i16, blocks[1]->data() + 16 * i);
    hn::Store(hn::ConcatLowerLower(i16, ordered[2 * i + 1], ordered[2 * i]), i16, blocks[0]->data() + 16 * i);
  });
#else
  unroll<8>([&](auto i) JFIF_INLINE_LAMBDA { hn::Store(ordered[i], i16, blocks[0]->data() + 8 * i); });
#endif
}

#endif

/// The same table in every cell.
template <const Order& From>
HWY_INLINE Tile load_table(const Block& table) {
  std::array<const Block*, cells> copies{};
  copies.fill(&table);
  return load_tile<From>(copies);
}

}  // namespace jfif::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
