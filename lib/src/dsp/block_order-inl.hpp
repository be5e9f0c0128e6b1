// Moves blocks between zigzag order in memory and the orders that the transforms want in registers.

HWY_BEFORE_NAMESPACE();
namespace jfif::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// One block in each cell of eight vectors.
using Tile = std::array<I16, 8>;

/// For each of 64 places, where its value comes from.
using Order = std::array<std::uint8_t, 64>;

/// The blocks of a tile. Past the end of the row the last one repeats, which is harmless.
template <class BlockType>
HWY_INLINE std::array<BlockType*, cells> tile_blocks(BlockType* blocks,
                                                     std::span<const std::uint32_t> offsets,
                                                     std::size_t first) {
  std::array<BlockType*, cells> result{};
  if (HWY_LIKELY(first + cells <= offsets.size())) {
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
  static constexpr auto indices = [] {
    std::array<std::uint8_t, 128> bytes{};
    for (std::size_t i = 0; i < 128; ++i) bytes[i] = static_cast<std::uint8_t>(2U * From[i / 2] + i % 2);
    return bytes;
  }();
  const U8 new_low = pick_bytes(low, high, indices.data());
  high = pick_bytes(low, high, indices.data() + 64);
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

/// What vector `to` takes from vector `from`.
constexpr Shuffle contribution(const Order& order, std::size_t to, std::size_t from) {
  Shuffle pattern{};
  for (std::size_t byte = 0; byte < 16; ++byte) {
    const std::size_t source = order[8 * to + byte / 2];
    pattern[byte] = source / 8 == from ? static_cast<std::uint8_t>(source % 8 * 2 + byte % 2) : none;
  }
  return pattern;
}

template <const Order& From>
HWY_INLINE Tile reorder(const Tile& in) {
  Tile out;
  unroll<8>([&](auto i) JFIF_INLINE_LAMBDA { out[i] = hn::Zero(i16); });
  unroll<64>([&](auto pair) JFIF_INLINE_LAMBDA {
    static constexpr Shuffle pattern = contribution(From, pair / 8, pair % 8);
    if constexpr (std::ranges::min(pattern) != none) out[pair / 8] |= shuffle(in[pair % 8], pattern);
  });
  return out;
}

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
  // Backwards, so that a repeated last block ends up with its own cell.
  unroll<8 * cells>([&](auto store) JFIF_INLINE_LAMBDA {
    constexpr std::size_t c = cells - 1 - store / 8;
    auto* to = reinterpret_cast<std::uint8_t*>(blocks[c]->data() + store % 8 * 8);
    hn::Store(cell_of<c>(hn::BitCast(u8, ordered[store % 8])), hn::Full128<std::uint8_t>(), to);
  });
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
