// What a lane does at a symbol that its lookup table lacks.

#if defined(JFIF_STALL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef JFIF_STALL_INL
#undef JFIF_STALL_INL
#else
#define JFIF_STALL_INL
#endif

#include "entropy/kernels.hpp"
#include "simd/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::entropy::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

static_assert(std::endian::native == std::endian::little);

struct StalledSymbol {
  enum Kind : std::uint8_t { ordinary, marker, bad };

  unsigned length;
  unsigned advance;  // At most to the block's end.
  std::int16_t value;
  Kind kind;

  [[nodiscard]] Lane::Stop stop_at(std::uint16_t bit) const {
    return {bit, static_cast<std::uint16_t>(bit + length), kind == marker};
  }
};

/// `offset` counts from the start of a cycle, and lies within the blocks that `tables` lists.
HWY_INLINE StalledSymbol read_stalled(const ScanTables& tables, const std::uint8_t* bytes, unsigned bit,
                                      unsigned offset) {
  const std::uint64_t bits = load_big_endian(bytes + bit / 8) << bit % 8;
  const bool is_dc = offset % 64 == 0;
  const HuffmanDecoder& decoder = tables.codes.decoder(tables.table_for(offset / 64, is_dc));
  const I32 coming = hn::Set(i32, static_cast<std::int32_t>(bits >> 48));
  unsigned passed = 16;
  unroll<16 / elements32>([&](auto i) JFIF_INLINE_LAMBDA {
    passed -=
        static_cast<unsigned>(hn::CountTrue(i32, coming < hn::LoadU(i32, &decoder.ends()[i * elements32])));
  });
  const DecodedSymbol code = decoder.decode(bits, passed);
  const Transition transition = Transition::for_code(code, is_dc);

  // Whatever breaks a rule is left to the serial reader, which reports it.
  const unsigned left = 64 - offset % 64;
  if (HWY_LIKELY(!transition.is_missing() && transition.is_in_range(is_dc, tables.largest_size) &&
                 (transition.advance <= left || code.symbol == end_of_block))) {
    return {transition.length, std::min(transition.advance, left), transition.value(bits),
            StalledSymbol::ordinary};
  }
  // A marker is left in the data as FF FF, which with the padding before it is no code.
  const unsigned marker_length = 16 + (8U - bit % 8U) % 8;
  if (offset % (64 * tables.cycle) == 0 && ~bits >> (64 - marker_length) == 0) {
    return {marker_length, 0, 0, StalledSymbol::marker};
  }
  return {16, 1, 0, StalledSymbol::bad};  // Any progress will do, since no one takes this block.
}

}  // namespace jfif::entropy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
