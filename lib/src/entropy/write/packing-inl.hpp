// Packs symbols into bits, several to a write.

#include "entropy/kernels.hpp"
#include "simd/bit_ops-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::entropy::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

HWY_NOINLINE inline void pack_in_groups(const std::uint16_t* kinds, const std::uint16_t* extra_bits,
                                        std::size_t count, const CodeBook& codes, BitWriter& destination) {
  BitWriter writer = destination;
  const auto spell = [&](std::size_t symbols) JFIF_INLINE_LAMBDA {
    for (std::size_t i = 0; i < symbols; ++i) {
      codes.spell(kinds[i], extra_bits[i],
                  [&](std::uint32_t bits, unsigned length) { writer.put(bits, length); });
    }
  };
  // So many symbols nearly always fit one write. Where they do not, the joined bits are simply not used.
  constexpr std::size_t group = 5;
  for (const std::uint16_t* end = kinds + count / group * group; kinds != end;
       kinds += group, extra_bits += group) {
    std::uint64_t bits = 0;
    unsigned length = 0;
    unroll<group>([&](auto i) JFIF_INLINE_LAMBDA {
      const CodeBook::Code& code = codes[kinds[i]];
#ifdef JFIF_NEON
      // One load does, as an operand's shift is free.
      const std::uint64_t word = opaque(std::bit_cast<std::uint64_t>(code));
      bits = opaque(bits << word % 64 | word >> 32) | extra_bits[i];
      length += static_cast<unsigned>(word);
#else
      bits = bits << code.length % 64 | (code.bits | extra_bits[i]);
      length += code.length;
      settle_here(bits, length);
#endif
    });
    if (HWY_LIKELY(length <= BitWriter::longest_write)) {
      writer.put(bits, length);
    } else {
      spell(group);
    }
  }
  spell(count % group);
  writer.flush();
  destination = writer;
}

#if HWY_TARGET == HWY_AVX3_DL

/// Four symbols in each element, with their bits inverted. That keeps long codes small while they are joined.
struct Fours {
  U64 inverted;
  U64 lengths;

  /// Each must fit a write, and have the seven bits that the next may need to fill its first byte.
  [[nodiscard]] HWY_INLINE bool are_fit() const {
    return hn::AllFalse(u64, lengths - hn::Set(u64, 7) > hn::Set(u64, BitWriter::longest_write - 7));
  }
};

HWY_INLINE U16 short_forms_of(const CodeBook::ShortForms& forms, U16 kinds) {
  std::array<U16, 8> found;
  unroll<8>([&](auto i) JFIF_INLINE_LAMBDA { found[i] = look_up_64(&forms[64 * i], kinds); });
  unroll<3>([&](auto bit) JFIF_INLINE_LAMBDA {
    const Mask16 is_second = hn::TestBit(kinds, each16(64U << bit));
    unroll<(4 >> bit)>([&](auto i) JFIF_INLINE_LAMBDA {
      found[i] = hn::IfThenElse(is_second, found[2 * i + 1], found[2 * i]);
    });
  });
  return found[0];
}

HWY_INLINE Fours join_in_fours(U16 forms, U16 kinds, U16 extra_bits) {
  const U32 ones = hn::BitCast(u32, hn::Not(extra_bits - shift_left(forms & each16(0xFF), kinds)));
  // A kind that is past the table comes out too long.
  const U16 lengths =
      hn::ShiftRight<8>(forms) | (kinds & each16(SymbolKind::count - SymbolKind::of(0, 16, 0)));

  const U32 second_length = hn::ShiftRight<16>(hn::BitCast(u32, lengths));
  const U64 twos =
      hn::BitCast(u64, (ones & hn::Set(u32, 0xFFFF)) << second_length | hn::ShiftRight<16>(ones));
  const I32 sums = multiply_pairs(hn::BitCast(i16, lengths), hn::Set(i16, 1));
  const U64 two_lengths = hn::BitCast(u64, hn::IfThenElse(sums > hn::Set(i32, 32), hn::Set(i32, 64), sums));

  const U64 low_half = hn::Set(u64, UINT32_MAX);
  const U64 last_length = hn::ShiftRight<32>(two_lengths);
  return {(twos & low_half) << last_length | hn::ShiftRight<32>(twos),
          (two_lengths & low_half) + last_length};
}

/// Like a BitWriter, but for a vector of fours at a time.
class FoursWriter {
 public:
  HWY_INLINE explicit FoursWriter(const BitWriter& writer)
      : before_(hn::Set(u64, ~writer.pending)),
        pending_(hn::Set(u64, writer.pending_count)),
        next_(writer.next) {}

  /// An element gives the bytes that end in it, and takes their first bits from the element before.
  HWY_INLINE void put(const Fours& fours) {
    static constexpr Shuffle big_endian = byte_pattern<16>([](std::size_t i) { return i ^ 7; });
    const U64 seven = hn::Set(u64, 7);
    const U64 ends = running_sum(fours.lengths) + pending_;
    const U64 joined = hn::Not(shift_in_last(before_, fours.inverted) << fours.lengths | fours.inverted);
    const U8 bytes = shuffle(hn::BitCast(u8, joined >> (ends & seven)), big_endian);
    const U64 unused = hn::Set(u64, UINT64_MAX >> 7) >> (fours.lengths - (ends & seven));
    const std::uint64_t keep = (hn::BitCast(u8, unused) == hn::Zero(u8)).raw;
    hn::StoreU(compress(bytes, keep), u8, next_);
    next_ += std::popcount(keep);
    pending_ = broadcast_last(ends);
    before_ = fours.inverted;
  }

  [[nodiscard]] HWY_INLINE BitWriter end() const {
    return {next_, ~hn::GetLane(broadcast_last(before_)), static_cast<unsigned>(hn::GetLane(pending_) % 8)};
  }

 private:
  U64 before_;
  U64 pending_;  // Its low three bits count.
  std::uint8_t* next_;
};

/// Returns how many symbols it took: whole vectors.
HWY_INLINE std::size_t pack_in_vectors(const std::uint16_t* kinds, const std::uint16_t* extra_bits,
                                       std::size_t count, const CodeBook& codes, BitWriter& destination) {
  // In one loop, the three stages would be a longer chain than a CPU can overlap with the next.
  constexpr std::size_t batch = 16;
  std::array<U16, batch> forms;
  std::array<Fours, batch> fours;
  const std::size_t whole = count / elements16 * elements16;
  for (std::size_t first = 0; first < whole; first += batch * elements16) {
    const std::size_t vectors = std::min(batch, (whole - first) / elements16);
    const auto at = [&](const std::uint16_t* items, std::size_t v)
                        JFIF_INLINE_LAMBDA { return hn::LoadU(u16, items + first + v * elements16); };
    for (std::size_t v = 0; v < vectors; ++v) forms[v] = short_forms_of(codes.short_forms(), at(kinds, v));
    for (std::size_t v = 0; v < vectors; ++v)
      fours[v] = join_in_fours(forms[v], at(kinds, v), at(extra_bits, v));
    for (std::size_t v = 0; v < vectors; ++v) {
      FoursWriter writer(destination);
      for (; v < vectors && fours[v].are_fit(); ++v) writer.put(fours[v]);
      destination = writer.end();
      if (v == vectors) break;
      const std::size_t start = first + v * elements16;
      pack_in_groups(kinds + start, extra_bits + start, elements16, codes, destination);
    }
  }
  return whole;
}

#endif

inline void pack_symbols(const Symbols& symbols, const CodeBook& codes, BitWriter& writer) {
  const std::uint16_t* kinds = symbols.kinds.data();
  const std::uint16_t* extra_bits = symbols.extra_bits.data();
  std::size_t done = 0;
#if HWY_TARGET == HWY_AVX3_DL
  done = pack_in_vectors(kinds, extra_bits, symbols.size(), codes, writer);
#endif
  pack_in_groups(kinds + done, extra_bits + done, symbols.size() - done, codes, writer);
}

}  // namespace jfif::entropy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
