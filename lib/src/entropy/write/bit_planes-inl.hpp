// Finds which coefficients a progressive scan has to code.

#include "entropy/kernels.hpp"
#include "simd/ops-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::entropy::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

inline void slice_bits(const Block* blocks, std::span<const std::uint32_t> offsets, unsigned shift,
                       BitPlane* planes) {
  const I16 bit = hn::Set(i16, static_cast<std::int16_t>(1 << shift));
  const I16 higher_bits = hn::Neg(bit + bit);
  for (const std::uint32_t offset : offsets) {
    // A component's blocks lie too far apart for the CPU to foresee them.
    prefetch_line(&blocks[offset], 24 * sizeof(Block));
    prefetch_line(&blocks[offset], 24 * sizeof(Block) + 64);
    Block set;
    Block higher;
    unroll<64 / elements16>([&](auto part) JFIF_INLINE_LAMBDA {
      constexpr std::size_t k = part * elements16;
      const I16 magnitudes = hn::Abs(hn::Load(i16, blocks[offset].data() + k));
      hn::Store(magnitudes & bit, i16, set.data() + k);
      hn::Store(magnitudes & higher_bits, i16, higher.data() + k);
    });
    *planes++ = {nonzero_mask(set.data()), nonzero_mask(higher.data())};
  }
}

}  // namespace jfif::entropy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
