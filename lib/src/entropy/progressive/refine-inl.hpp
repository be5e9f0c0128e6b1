// Applies what a progressive scan has found to whole blocks.

#include "entropy/kernels.hpp"
#include "simd/ops-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::entropy::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// Whether the mask has the bit of each place from `First` on.
template <std::size_t First>
HWY_INLINE auto has_places(std::uint64_t mask) {
  alignas(64) static constexpr auto bytes =
      byte_pattern<vector_bytes>([](std::size_t i) { return (63 - First - i / 2) / 8; });
  alignas(64) static constexpr auto bits =
      byte_pattern<vector_bytes>([](std::size_t i) { return i % 2 == 0 ? 0x80U >> i / 2 % 8 : 0; });
  const U8 picked = look_up_in_cell(hn::BitCast(u8, hn::Set(u64, mask)), hn::Load(u8, bytes.data()));
  return hn::TestBit(hn::BitCast(i16, picked), hn::BitCast(i16, hn::Load(u8, bits.data())));
}

inline void refine(std::span<const Refinement> refinements, unsigned shift) {
  const I16 up = hn::Set(i16, static_cast<std::int16_t>(1 << shift));
  for (const Refinement refinement : refinements) {
    unroll<64 / elements16>([&](auto part) JFIF_INLINE_LAMBDA {
      constexpr std::size_t k = part * elements16;
      const I16 values = hn::Load(i16, refinement.block->data() + k);
      const auto is_negative = hn::Or(values < hn::Zero(i16), has_places<k>(refinement.negative));
      const I16 step = hn::IfThenElseZero(has_places<k>(refinement.changed), hn::AndNot(values, up));
      const I16 change = hn::IfThenElse(is_negative, hn::Neg(step), step);
      hn::Store(values + change, i16, refinement.block->data() + k);
    });
  }
}

}  // namespace jfif::entropy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
