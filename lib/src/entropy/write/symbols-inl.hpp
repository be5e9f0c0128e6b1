// Lists symbols in two flat passes, neither of which branches on a coefficient: gather the non-zero
// coefficients, and work out their kinds.

#include "entropy/kernels.hpp"
#include "simd/bit_ops-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::entropy::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

#if HWY_TARGET == HWY_AVX3_DL

/// Appends the coefficients whose bit is set, and their places: the zigzag index, and above it the table.
/// Returns the new count.
HWY_INLINE std::size_t gather(const Block& block, const std::uint64_t& keep, std::size_t component,
                              std::int16_t* values, std::uint8_t* places, std::size_t count) {
  alignas(64) static constexpr auto tagged = byte_pattern<128>([](std::size_t i) { return i; });
  const U8 kept = compress(hn::Load(u8, &tagged[table_for(component) << 6]), keep);
  const auto gather_half = [&](auto half, std::size_t at) JFIF_INLINE_LAMBDA {
    const U16 found =
        look_up_64(reinterpret_cast<const std::uint16_t*>(block.data()), hn::PromoteTo(u16, half));
    hn::StoreU(hn::BitCast(i16, found), i16, values + at);
    hn::StoreU(half, half_u8, places + at);
  };
  gather_half(hn::LowerHalf(kept), count);
  if (std::popcount(keep) > 32) gather_half(hn::UpperHalf(half_u8, kept), count + 32);
  return count + static_cast<std::size_t>(std::popcount(keep));
}

#else

/// How to gather some of eight coefficients.
struct alignas(32) Gathering {
  Shuffle to_front;
  std::uint64_t indices;
  std::size_t count;
};

alignas(64) inline constexpr auto gatherings = [] {
  std::array<Gathering, 256> table{};
  for (unsigned set = 0; set < table.size(); ++set) {
    auto& [to_front, indices, count] = table[set];
    for (unsigned i = 0; i < 8; ++i) {
      if ((set >> i & 1) == 0) continue;
      to_front[2 * count] = static_cast<std::uint8_t>(2 * i);
      to_front[2 * count + 1] = static_cast<std::uint8_t>(2 * i + 1);
      indices |= std::uint64_t{i} << (8 * count++);
    }
  }
  return table;
}();

/// For each component and each eight of a block, the first one's place in every byte.
inline constexpr auto first_places = [] {
  std::array<std::array<std::uint64_t, 8>, max_components> places{};
  for (std::size_t i = 0; i < 8 * places.size(); ++i)
    places[i / 8][i % 8] = (64 * table_for(i / 8) + i % 8 * 8) * 0x0101010101010101U;
  return places;
}();

HWY_INLINE std::size_t gather(const Block& block, const std::uint64_t& keep, std::size_t component,
                              std::int16_t* values, std::uint8_t* places, std::size_t count) {
  const hn::Full128<std::int16_t> cell;
  const std::uint64_t ac = keep << 1;
  const auto gather_eight = [&](std::size_t i) JFIF_INLINE_LAMBDA {
    const Gathering& gathering = *opaque(&gatherings[reinterpret_cast<const std::uint8_t*>(&keep)[i]]);
    const auto pattern = hn::Load(hn::Full128<std::uint8_t>(), gathering.to_front.data());
    const std::uint64_t eight_places = gathering.indices | first_places[component][i];
    const std::size_t at = std::exchange(count, count + gathering.count);
    hn::StoreU(look_up_in_cell(hn::Load(cell, &block[8 * i]), hn::BitCast(cell, pattern)), cell, values + at);
    std::memcpy(places + at, &eight_places, sizeof eight_places);
  };
  // Most blocks have nothing past their first few eights but their last place.
  const auto is_done_after = [&](unsigned end) JFIF_INLINE_LAMBDA {
    if (ac >> (end + 1) != 0) return false;
    values[count] = block[63];
    places[count++] = static_cast<std::uint8_t>(first_places[component][7] | 7);
    return true;
  };
  unroll<2>([&](auto i) JFIF_INLINE_LAMBDA { gather_eight(i); });
  if (is_done_after(16)) return count;
  unroll<3>([&](auto i) JFIF_INLINE_LAMBDA { gather_eight(2 + i); });
  if (is_done_after(40)) return count;
  unroll<3>([&](auto i) JFIF_INLINE_LAMBDA { gather_eight(5 + i); });
  return count;
}

#endif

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
      const std::uint64_t own = masks_first ? 0 : places_kept(*block);
      const std::size_t first = count;
      count = gather(*block, masks_first ? *mask++ : own, component, values, places, count);
      values[first] = static_cast<std::int16_t>((*block)[0] - predictors[component]);
      predictors[component] = (*block++)[0];
    }
  }

  std::uint16_t* const kinds = room.kinds.data();
  for (std::size_t i = 0; i < count; i += vector_bytes) {
    const std::array two{hn::LoadU(i16, values + i), hn::LoadU(i16, values + i + elements16)};
    const U8 size = bit_widths(hn::Abs(two[0]), hn::Abs(two[1]));
    const U8 place = mingle_halves(hn::LoadU(u8, places + i));
    // It is zero for DC, whose place is, and one for the end of a block, which has no size.
    static constexpr Shuffle longest = byte_pattern<16>([](std::size_t bits) { return bits == 0 ? 1 : 63; });
    const U8 distance =
        hn::Min(hn::Min(place - mingle_halves(hn::LoadU(u8, places + i - 1)), place & hn::Set(u8, 63)),
                look_up_in_cell(hn::LoadDup128(u8, longest.data()), size));
    const U8 table = hn::BitCast(
        u8, hn::ShiftRight<6 - SymbolKind::table_shift>(hn::BitCast(u16, place & hn::Set(u8, 64))));
    const std::array ones = low_bits(size);
    unroll<2>([&](auto half) JFIF_INLINE_LAMBDA {
      const std::size_t at = i + half * elements16;
      hn::StoreU((two[half] + hn::ShiftRight<15>(two[half])) & hn::BitCast(i16, ones[half]), i16,
                 values + at);
      hn::StoreU(weigh<half == 1>(size | table, distance, 1, 1 << SymbolKind::distance_shift), u16,
                 kinds + at);
    });
  }
  return count;
}

}  // namespace jfif::entropy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
