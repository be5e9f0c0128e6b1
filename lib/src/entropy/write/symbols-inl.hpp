// Lists symbols in two flat passes, neither of which branches on a coefficient: gather the non-zero
// coefficients, and work out their kinds.

#include "entropy/kernels.hpp"
#include "simd/bit_ops-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::entropy::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

#if HWY_TARGET == HWY_AVX3_DL

/// Appends the coefficients whose bit is set, and their places: `tag` plus the zigzag index.
HWY_INLINE void gather(const Block& block, std::uint64_t keep, unsigned tag, std::int16_t* values,
                       std::uint8_t* places) {
  alignas(64) static constexpr auto tagged = byte_pattern<128>([](std::size_t i) { return i; });
  const U8 kept = compress(hn::Load(u8, &tagged[tag]), keep);
  const auto gather_half = [&](auto half, std::size_t at) JFIF_INLINE_LAMBDA {
    const U16 found =
        look_up_64(reinterpret_cast<const std::uint16_t*>(block.data()), hn::PromoteTo(u16, half));
    hn::StoreU(hn::BitCast(i16, found), i16, values + at);
    hn::StoreU(half, half_u8, places + at);
  };
  gather_half(hn::LowerHalf(kept), 0);
  if (std::popcount(keep) > 32) gather_half(hn::UpperHalf(half_u8, kept), 32);
}

#else

/// For each set of eight coefficients: the shuffle that brings them to the front, and their indices.
struct GatherTables {
  std::array<Shuffle, 256> shuffles{};
  std::array<std::uint64_t, 256> indices{};
};

alignas(64) inline constexpr GatherTables gather_tables = [] {
  GatherTables tables;
  for (unsigned set = 0; set < 256; ++set) {
    std::size_t count = 0;
    for (unsigned i = 0; i < 8; ++i) {
      if ((set >> i & 1) == 0) continue;
      tables.shuffles[set][2 * count] = static_cast<std::uint8_t>(2 * i);
      tables.shuffles[set][2 * count + 1] = static_cast<std::uint8_t>(2 * i + 1);
      tables.indices[set] |= std::uint64_t{i} << (8 * count++);
    }
  }
  return tables;
}();

HWY_INLINE void gather(const Block& block, std::uint64_t keep, unsigned tag, std::int16_t* values,
                       std::uint8_t* places) {
  constexpr std::uint64_t each_byte = 0x0101010101010101;
  const hn::Full128<std::int16_t> cell;
  std::uint64_t first_places = tag * each_byte;
  std::size_t count = 0;
  const auto gather_eight = [&](std::size_t first) JFIF_INLINE_LAMBDA {
    const std::size_t set = keep >> first & 0xFF;
    const auto pattern = hn::Load(hn::Full128<std::uint8_t>(), gather_tables.shuffles[set].data());
    hn::StoreU(look_up_in_cell(hn::Load(cell, &block[first]), hn::BitCast(cell, pattern)), cell,
               values + count);
    const std::uint64_t eight_places = gather_tables.indices[set] + first_places;
    std::memcpy(places + count, &eight_places, sizeof eight_places);
    first_places += 8 * each_byte;
    count += static_cast<std::size_t>(std::popcount(set));
  };
  // Most blocks have nothing past their first few eights but their last place.
  const auto is_done_after = [&](unsigned end) JFIF_INLINE_LAMBDA {
    if (keep << 1 >> 1 >> end != 0) return false;
    values[count] = block[63];
    places[count] = static_cast<std::uint8_t>(tag + 63);
    return true;
  };
  unroll<2>([&](auto i) JFIF_INLINE_LAMBDA { gather_eight(8 * i); });
  if (is_done_after(16)) return;
  unroll<3>([&](auto i) JFIF_INLINE_LAMBDA { gather_eight(16 + 8 * i); });
  if (is_done_after(40)) return;
  unroll<3>([&](auto i) JFIF_INLINE_LAMBDA { gather_eight(40 + 8 * i); });
}

#endif

/// The bits that each magnitude below 4096 needs.
HWY_INLINE U16 bit_widths(U16 magnitudes) {
  static constexpr Shuffle low{0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4};
  static constexpr Shuffle middle{0, 5, 6, 6, 7, 7, 7, 7, 8, 8, 8, 8, 8, 8, 8, 8};
  static constexpr Shuffle high{0, 9, 10, 10, 11, 11, 11, 11, 12, 12, 12, 12, 12, 12, 12, 12};
  const auto look_up = [](const Shuffle& table, U16 nibbles) JFIF_INLINE_LAMBDA {
    return look_up_in_cell(hn::LoadDup128(u8, table.data()), nibbles & hn::Set(u16, 15));
  };
  return hn::Max(look_up(low, magnitudes), hn::Max(look_up(middle, hn::ShiftRight<4>(magnitudes)),
                                                   look_up(high, hn::ShiftRight<8>(magnitudes))));
}

inline std::size_t list_symbols(std::span<const Block> blocks, Bytes component_of_block,
                                Predictors& predictors, const Symbols& room) {
  constexpr std::size_t capacity = 64 * max_blocks_in_piece + kernel_slack;
  auto* const values = reinterpret_cast<std::int16_t*>(room.extra_bits.data());  // Until the second pass.
  std::array<std::uint8_t, capacity + 1> place_storage;
  place_storage[0] = 0;
  std::uint8_t* places = &place_storage[1];

  // The first and the last place are always kept. If the last holds zero, it becomes the end of the block.
  const auto places_kept = [](const Block& block) JFIF_INLINE_LAMBDA {
    return nonzero_mask(block.data()) | 1 | std::uint64_t{1} << 63;
  };
  // Where a mask takes long to make, gather() would wait for it after each branch that is mispredicted.
  constexpr bool masks_first = target_isa != Isa::avx512;
  std::array<std::uint64_t, max_blocks_in_piece> masks;
  assert(blocks.size() <= masks.size());
  for (std::size_t i = 0; masks_first && i < blocks.size(); ++i) masks[i] = places_kept(blocks[i]);

  const std::uint64_t* mask = masks.data();
  std::size_t count = 0;
  for (const Block* block = blocks.data(); block != blocks.data() + blocks.size();) {
    for (const std::size_t component : component_of_block) {
      const std::uint64_t keep = masks_first ? *mask++ : places_kept(*block);
      gather(*block, keep, table_for(component) << 6, &values[count], places + count);
      values[count] = static_cast<std::int16_t>((*block)[0] - predictors[component]);
      predictors[component] = (*block++)[0];
      count += static_cast<std::size_t>(std::popcount(keep));
    }
  }

  std::uint16_t* const kinds = room.kinds.data();
  for (std::size_t i = 0; i < count; i += elements16) {
    const U16 place = hn::PromoteTo(u16, hn::LoadU(half_u8, places + i));
    const U16 previous = hn::PromoteTo(u16, hn::LoadU(half_u8, places + i - 1));
    const I16 value = hn::LoadU(i16, values + i);
    const U16 size = bit_widths(hn::BitCast(u16, hn::Abs(value)));
    hn::StoreU((value + hn::ShiftRight<15>(value)) & hn::BitCast(i16, low_bits(size)), i16, values + i);
    const U16 from_previous = hn::IfThenElse(size == hn::Zero(u16), each16(1), place - previous);
    const U16 distance = hn::IfThenZeroElse((place & each16(63)) == hn::Zero(u16), from_previous);
    const U16 table = hn::ShiftRight<6 - SymbolKind::table_shift>(place & each16(64));
    hn::StoreU(hn::Or3(hn::ShiftLeft<SymbolKind::distance_shift>(distance), table, size), u16, kinds + i);
  }
  return count;
}

}  // namespace jfif::entropy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
