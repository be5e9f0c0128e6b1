// Decodes 32 lanes of a scan at once, one in each 16-bit element.
//
// In a tick, every lane looks up a transition and takes it, without a branch. A symbol that the tables lack
// has the entry zero, so its lane stalls: it stays where it is, and its tokens repeat the last offset. After
// each round, scalar code takes that one symbol for it.

#include "entropy/sequential/stall-inl.hpp"
#include "simd/bit_ops-inl.hpp"

#if HWY_TARGET & (HWY_AVX2 | HWY_AVX3_DL)
HWY_BEFORE_NAMESPACE();
namespace jfif::entropy::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

static_assert(7 + ticks_in_round * Transition::longest_packed <= 128, "a round's bits must fit one load");
static_assert(max_blocks_in_mcu + ticks_in_round / 2 + 1 < 16, "a round's blocks must fit one shuffle");

using ForEachLane = std::array<std::uint16_t, vector_lanes>;
using ForEachTick = std::array<U16, ticks_in_round>;

/// Where the lanes are between rounds.
struct alignas(64) Progress {
  ForEachLane bit;
  ForEachLane offset;  // 64 * block + the place of the next coefficient, from the start of a cycle.
  ForEachLane base;    // Added to that, it gives the token's offset for the coefficient before.
  ForEachLane goal;
  ForEachLane limit;
  std::array<const std::uint8_t*, vector_lanes> bytes;
  std::array<Token*, vector_lanes> tokens;
};

/// A bit for each lane.
struct RoundEnd {
  std::uint32_t stalled = 0;
  std::uint32_t overran = 0;  // A run of zeros passed the end of its block.
  std::uint32_t unfinished = 0;
};

/// Works for any tables. A lookup has two halves, between which the CPU can be given other work.
struct LookUpInMemory {
  using Query = Indices;

  /// `ac_table` has the table's number in its high byte.
  static HWY_INLINE void ask(U16 bits, U16 ac_table, Mask16 is_dc, Query& query) {
    constexpr int index_bits = CodeTables::lookup_bits;
    const U16 table = hn::ShiftLeft<index_bits - 8>(ac_table & each16(0xFF00)) |
                      hn::IfThenElseZero(is_dc, each16(1 << index_bits));
    query.set(table | hn::ShiftRight<16 - index_bits>(bits));
  }

  [[nodiscard]] HWY_INLINE U16 answer(const Query& query) const { return query.look_up(lookups); }

  const ScanTables& tables;
  const std::uint16_t* lookups = tables.codes.lookup(0);
};

#if HWY_TARGET == HWY_AVX3_DL

/// Works for up to two pairs of tables. All four are looked up, so that the choice need not be known yet.
struct LookUpInRegisters {
  using Query = U16;  // It is the answer already.

  HWY_INLINE void ask(U16 bits, U16 ac_table, Mask16 is_dc, Query& query) const {
    const U16 index = octave_of_inverse(bits);
    const auto in = [&](std::size_t table)
                        JFIF_INLINE_LAMBDA { return look_up_64(tables.codes.octaves(table).data(), index); };
    const Mask16 is_second = hn::TestBit(ac_table, each16(2 << 8));
    query = hn::IfThenElseZero(bits < each16(0xFF00),
                               hn::IfThenElse(is_dc, hn::IfThenElse(is_second, in(3), in(1)),
                                              hn::IfThenElse(is_second, in(2), in(0))));
  }

  static HWY_INLINE U16 answer(Query query) { return query; }

  const ScanTables& tables;
};

#endif

/// One vector's lanes during a round.
template <class LookUp>
class LaneVector {
 public:
  /// `cycle_starts` has, for each block, the first block of its cycle.
  HWY_INLINE void begin(Progress& progress, std::size_t first, const Shuffle& cycle_starts) {
    bit_ = hn::Load(u16, &progress.bit[first]);
    is_parked_ = hn::VecFromMask(u16, hn::Not(bit_ < hn::Load(u16, &progress.limit[first])));
    const auto address = [&](std::size_t element) JFIF_INLINE_LAMBDA {
      return progress.bytes[first + element] + progress.bit[first + element] / 8;
    };
    bits_.load(address, bit_ & each16(7), is_parked_);
    offset_ = hn::Load(u16, &progress.offset[first]);
    const U16 passed = hn::ShiftRight<2>(of_block(cycle_starts) & each16(0xFF00));
    offset_ -= passed;
    base_ = hn::Load(u16, &progress.base[first]) + passed;
    hn::Store(base_, u16, &progress.base[first]);
    overrun_ = hn::Zero(u16);
  }

  HWY_INLINE void ask(const LookUp& look_up, typename LookUp::Query& query) {
    coming_ = bits_.peek();
    look_up.ask(coming_, of_block(look_up.tables.ac_tables), (offset_ & each16(63)) == hn::Zero(u16), query);
  }

  HWY_INLINE void get_answer(const LookUp& look_up, const typename LookUp::Query& query) {
    entry_ = look_up.answer(query);
  }

  template <std::size_t Tick>
  HWY_INLINE void take_tick(std::uint16_t* bit_log) {
    const U16 length = entry_ & each16(Transition::longest_packed);
    bits_.skip<ticks_in_round - 1 - Tick>(entry_);
    hn::Store(bit_, u16, bit_log + Tick * vector_lanes);
    bit_ += length;

    const U16 block_end = (offset_ | each16(63)) + each16(1);
    const U16 reached = offset_ + hn::ShiftRight<Transition::advance_shift>(entry_);
    offset_ = hn::Min(reached, block_end);
    overrun_ = hn::Max(overrun_, block_end - reached);
    token_offsets_[Tick] = offset_ + base_;

    // T.81 F.2.2.1
    const U16 all = low_bits(hn::ShiftRight<Transition::size_shift>(entry_));
    const U16 extra_bits = high_bits(coming_, entry_) & all;
    const auto is_negative = hn::BitCast(i16, extra_bits + extra_bits) < hn::BitCast(i16, all);
    values_[Tick] = extra_bits - hn::IfThenElseZero(hn::RebindMask(u16, is_negative), all);
  }

  HWY_INLINE void end(Progress& progress, std::size_t first, std::size_t tick, RoundEnd& outcome) const {
    hn::Store(bit_, u16, &progress.bit[first]);
    hn::Store(offset_, u16, &progress.offset[first]);
    outcome.stalled |= mask_bits(u16, (entry_ | is_parked_) == hn::Zero(u16)) << first;
    outcome.overran |= mask_bits(u16, overrun_ > each16(0xFFFF - 16)) << first;
    outcome.unfinished |= mask_bits(u16, bit_ < hn::Load(u16, &progress.goal[first])) << first;

    unroll<2>([&](auto half) JFIF_INLINE_LAMBDA {
      const auto tokens = [&](std::size_t i) JFIF_INLINE_LAMBDA {
        return hn::BitCast(i16, half == 0 ? hn::InterleaveLower(u16, values_[i], token_offsets_[i])
                                          : hn::InterleaveUpper(u16, values_[i], token_offsets_[i]));
      };
      const std::array early = transpose_pairs(tokens(0), tokens(1), tokens(2), tokens(3));
      const std::array late = transpose_pairs(tokens(4), tokens(5), tokens(6), tokens(7));
      unroll<4>([&](auto i) JFIF_INLINE_LAMBDA {
        store_cell_pairs(early[i], late[i], [&](std::size_t cell) JFIF_INLINE_LAMBDA {
          return progress.tokens[first + 8 * cell + 4 * half + i] + tick;
        });
      });
    });
  }

 private:
  /// Each lane's entry for its block, in the high byte.
  [[nodiscard]] HWY_INLINE U16 of_block(const Shuffle& table) const {
    return look_up_in_cell(hn::LoadDup128(u8, table.data()), hn::ShiftLeft<2>(offset_));
  }

  BitStrings bits_;
  U16 bit_;
  U16 offset_;
  U16 base_;
  U16 is_parked_;
  U16 overrun_;  // The most places left in a block, modulo 65536. A run that passed its end left -1 to -15.
  U16 coming_;   // The bits that `entry_` is for.
  U16 entry_;
  ForEachTick token_offsets_;
  ForEachTick values_;
};

template <class LookUp>
HWY_INLINE RoundEnd run_round(const LookUp& look_up, const Shuffle& cycle_starts, Progress& progress,
                              std::size_t tick, std::uint16_t* bit_log) {
  // Each part of a tick waits on the part before, and a second vector fills the wait.
  constexpr std::size_t together = vector_lanes / elements16;
  RoundEnd outcome;
  std::array<LaneVector<LookUp>, together> vectors;
  std::array<typename LookUp::Query, together> queries;
  unroll<together>([&](auto v) JFIF_INLINE_LAMBDA {
    vectors[v].begin(progress, v * elements16, cycle_starts);
    vectors[v].ask(look_up, queries[v]);
  });
  unroll<ticks_in_round>([&](auto t) JFIF_INLINE_LAMBDA {
    unroll<together>([&](auto v) JFIF_INLINE_LAMBDA { vectors[v].get_answer(look_up, queries[v]); });
    unroll<together>([&](auto v) JFIF_INLINE_LAMBDA {
      vectors[v].template take_tick<decltype(t)::value>(bit_log + v * elements16);
      if constexpr (decltype(t)::value + 1 < ticks_in_round) vectors[v].ask(look_up, queries[v]);
    });
  });
  unroll<together>([&](auto v)
                       JFIF_INLINE_LAMBDA { vectors[v].end(progress, v * elements16, tick, outcome); });
  return outcome;
}

/// A round has at most one stop, so a second widens the first.
inline void add_stop(Lane& lane, Lane::Stop stop, bool is_second) {
  if (is_second) {
    lane.stops[lane.stop_count - 1].end_bit = stop.end_bit;
  } else {
    lane.stops[lane.stop_count++] = stop;
  }
}

/// Takes a stalled lane's symbol, in place of its round's last token. Returns a stop if it is no ordinary
/// one.
HWY_INLINE std::optional<Lane::Stop> take_stalled(const ScanTables& tables, Progress& progress,
                                                  std::size_t lane, std::size_t last_tick) {
  const std::uint16_t bit = progress.bit[lane];
  const StalledSymbol symbol = read_stalled(tables, progress.bytes[lane], bit, progress.offset[lane]);
  progress.bit[lane] = static_cast<std::uint16_t>(bit + symbol.length);
  progress.offset[lane] = static_cast<std::uint16_t>(progress.offset[lane] + symbol.advance);
  progress.tokens[lane][last_tick] = {
      symbol.value, static_cast<std::uint16_t>(progress.offset[lane] + progress.base[lane])};
  if (HWY_LIKELY(symbol.kind == StalledSymbol::ordinary)) return std::nullopt;
  return symbol.stop_at(bit);
}

/// A block starts at each token whose block is not that of the token before it.
HWY_INLINE void list_heads(TokenList& list) {
  const auto at = [tokens = list.tokens.data()](std::size_t i, std::ptrdiff_t from) JFIF_INLINE_LAMBDA {
    return hn::BitCast(i32, hn::LoadU(u8, reinterpret_cast<const std::uint8_t*>(tokens + i + from)));
  };
  Head* heads = list.heads.data();
  I32 index = hn::ShiftLeft<16>(element_numbers(i32));
  for (std::size_t i = 0, count = list.token_count; i < count; i += elements32) {
    const I32 tokens = at(i, 0);
    const std::uint32_t starts =
        mask_bits(i32, ((tokens ^ at(i, -1)) & hn::Set(i32, -(64 << 16))) != hn::Zero(i32));
    store_bytes(compress(hn::OrAnd(index, tokens, hn::Set(i32, 0xFFFF)), starts), heads);
    heads += std::popcount(starts);
    index += hn::Set(i32, elements32 << 16);
  }
  list.head_count = static_cast<std::size_t>(heads - list.heads.data());
  assert(list.head_count + elements32 <= list.heads.size());
}

/// Returns how many ticks it took.
template <class LookUp>
HWY_NOINLINE std::size_t run_rounds(const LookUp look_up, Progress& progress, LaneGroup& group) {
  // A round costs as much as the serial reader takes to bring so many lanes as far.
  constexpr int lanes_worth_leaving = 4;
  const ScanTables& tables = look_up.tables;
  Shuffle cycle_starts{};
  for (std::size_t block = tables.cycle; block < cycle_starts.size(); ++block) {
    cycle_starts[block] = static_cast<std::uint8_t>(cycle_starts[block - tables.cycle] + tables.cycle);
  }
  for (std::size_t tick = 0;;) {
    const RoundEnd outcome =
        run_round(look_up, cycle_starts, progress, tick, &group.bits[tick * vector_lanes]);
    for (std::uint32_t rest = outcome.overran; rest != 0; rest &= rest - 1) {
      const auto lane = static_cast<std::size_t>(std::countr_zero(rest));
      add_stop(group.lanes[lane], {group.bits[tick * vector_lanes + lane], progress.bit[lane], false}, false);
    }
    tick += ticks_in_round;
    for (std::uint32_t rest = outcome.stalled; rest != 0; rest &= rest - 1) {
      const auto lane = static_cast<std::size_t>(std::countr_zero(rest));
      if (const std::optional<Lane::Stop> stop = take_stalled(tables, progress, lane, tick - 1)) {
        add_stop(group.lanes[lane], *stop, (outcome.overran >> lane & 1) != 0);
      }
    }
    const bool is_done = std::popcount(outcome.unfinished) <= lanes_worth_leaving && tick % elements32 == 0;
    if (is_done || tick * vector_lanes == group.bits.size()) return tick;
  }
}

inline void run_lanes(const ScanTables& tables, const std::uint8_t* data, LaneGroup& group) {
  Progress progress;
  for (std::size_t l = 0; l < vector_lanes; ++l) {
    const Lane& lane = group.lanes[l];
    assert(lane.goal <= lane.limit && lane.limit <= Lane::most_bits && lane.stop_count == 0);
    progress.bit[l] = lane.first_bit;
    progress.offset[l] = 0;
    progress.base[l] = UINT16_MAX;
    progress.goal[l] = lane.goal;
    progress.limit[l] = lane.limit;
    progress.bytes[l] = data + lane.first_byte;
    progress.tokens[l] = lane.list.tokens.data();
    progress.tokens[l][-1] = {0, UINT16_MAX};
  }
  const std::size_t ticks = [&]() JFIF_INLINE_LAMBDA {
#if HWY_TARGET == HWY_AVX3_DL
    if (tables.codes.has_octaves()) {
      return run_rounds(LookUpInRegisters{tables}, progress, group);
    }
#endif
    return run_rounds(LookUpInMemory{tables}, progress, group);
  }();
  for (Lane& lane : group.lanes) {
    lane.list.token_count = ticks;
    list_heads(lane.list);
  }
}

}  // namespace jfif::entropy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
