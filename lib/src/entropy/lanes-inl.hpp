// Decodes several lanes of a scan at once. A scalar loop does only what must be done in order, finding
// where each symbol ends, and logs it. Vectors then work out values and places from the log.

HWY_BEFORE_NAMESPACE();
namespace jfif::entropy::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// An entry for each symbol. Its low half is the "outcome": the settled state before it, plus its transition.
///
///      63                          32 31            10 9      6 5        0
///     | the scan's bits from its start | state after it |  size  |  length  |
using Log = std::array<std::uint64_t, symbols_in_batch>;

/// The size that marks a symbol as a Stop.
inline constexpr unsigned stop_size = Transition::size_mask;

/// append_log() keeps two running sums in each element, so that one prefix sum serves both:
///
///      30                17   16    15        6 5     0
///     | bits in this batch | carry |   block   |   0   |
///
/// The block lies as in a Token. It wraps at most once in a batch, into the carry.
inline constexpr int bit_sum_shift = 17;
static_assert(symbols_in_batch <= Token::period &&
              symbols_in_batch * Transition::length_mask < 1 << (31 - bit_sum_shift));
static_assert(std::endian::native == std::endian::little);

/// So many symbols nearly always fit the 56 bits of one refill.
inline constexpr std::size_t symbols_in_group = 6;

HWY_INLINE void record(std::uint64_t& entry, std::uint64_t bits, std::uint32_t outcome) {
  entry = bits;
  std::memcpy(&entry, &outcome, sizeof outcome);  // A second store is cheaper than merging the two.
}

/// Takes a group again, one symbol at a time, when it had a long code or ran out of bits. It moves `position`
/// on, and returns the state after the group.
HWY_NOINLINE inline std::size_t redo_group(const TransitionTables& tables, const std::uint8_t* data,
                                           std::size_t& position, std::size_t state, std::uint64_t* group) {
  std::size_t bit = position;
  for (std::uint64_t& entry : std::span(group, symbols_in_group)) {
    const std::uint64_t bits = load_big_endian(data + bit / 8) << bit % 8;
    const Transition* table = tables.table_at[state];
    Transition transition = table[bits >> (64 - TransitionTables::lookup_bits)];
    if (transition.is_missing()) {
      transition = tables.slow_lookup(table, bits);
      if (transition.is_missing() || !tables.is_in_range(table, transition)) {
        // A marker is left in the data as FF FF, which with the padding before it is no code.
        const unsigned marker_length = 16 + (8 - bit % 8) % 8;
        const bool is_marker = tables.settled[state] == 0 && ~bits >> (64 - marker_length) == 0;
        transition =
            is_marker ? Transition::of(marker_length, stop_size, 0) : Transition::of(16, stop_size, 1);
      }
    }
    const std::uint32_t outcome = tables.settled[state] + transition.packed;
    record(entry, bits, outcome);
    state = outcome >> Transition::advance_shift;
    bit += transition.length();
  }
  position = bit;
  return state;
}

HWY_INLINE void take_symbol(const TransitionTables& tables, std::uint64_t& bits, std::size_t& state,
                            std::uint64_t& entry) {
  const std::uint32_t transition =
      tables.table_at[state][bits >> (64 - TransitionTables::lookup_bits)].packed;
  const std::uint32_t outcome = tables.settled[state] + transition;
  record(entry, bits, outcome);
  bits <<= transition & Transition::length_mask;
  state = outcome >> Transition::advance_shift;
  // Without this, compilers gather a group's stores at its end, and run out of registers on the way.
  settle_here(bits, state, entry);
}

// A 1 is put behind each lane's bits. How far it has moved up after a group tells how many were used, and if
// it is gone, the group went wrong. So a symbol needs neither a counter nor a branch.
template <std::size_t Count>
HWY_NOINLINE void log_batch(const TransitionTables& tables, const std::uint8_t* data, Lane* const* lanes,
                            Log* logs) {
  std::array<std::size_t, Count> states;
  std::array<std::size_t, Count> positions;
  unroll<Count>([&](auto l) JFIF_INLINE_LAMBDA {
    states[l] = lanes[l]->state;
    positions[l] = lanes[l]->bit;
  });
  std::uint64_t* const first = logs->data();
  for (std::uint64_t* entries = first; entries != first + symbols_in_batch; entries += symbols_in_group) {
    std::array<std::uint64_t, Count> bits;
    unroll<Count>([&](auto l) JFIF_INLINE_LAMBDA {
      bits[l] = load_big_endian(data + positions[l] / 8) << positions[l] % 8 | 1;
    });
    unroll<symbols_in_group * Count>([&](auto turn) JFIF_INLINE_LAMBDA {
      constexpr std::size_t l = turn % Count;
      take_symbol(tables, bits[l], states[l], entries[l * symbols_in_batch + turn / Count]);
    });
    unroll<Count>([&](auto l) JFIF_INLINE_LAMBDA {
      // The last seven bits of a refill may be shifted-in zeros and not data.
      if (HWY_LIKELY(bits[l] << 7 != 0)) {
        positions[l] += static_cast<unsigned>(std::countr_zero(bits[l]));
      } else {
        std::uint64_t* group = entries + l * symbols_in_batch;
        const std::size_t state = entries == first
                                      ? lanes[l]->state
                                      : static_cast<std::uint32_t>(group[-1]) >> Transition::advance_shift;
        states[l] = redo_group(tables, data, positions[l], state, group);
      }
    });
  }
  unroll<Count>([&](auto l) JFIF_INLINE_LAMBDA {
    lanes[l]->state = static_cast<std::uint32_t>(states[l]);
    lanes[l]->bit = static_cast<std::uint32_t>(positions[l]);
  });
}

HWY_NOINLINE inline void note_stops(std::uint32_t stops, std::size_t first, U32 start_bits, const Log& log,
                                    Lane& lane) {
  std::array<std::uint32_t, elements32> bits;
  hn::StoreU(start_bits, u32, bits.data());
  for (; stops != 0; stops &= stops - 1) {
    const auto i = static_cast<std::size_t>(std::countr_zero(stops));
    const bool stays_at_start =
        (log[first + i] >> Transition::advance_shift) % TransitionTables::states_per_block == 0;
    lane.stops.push_back(
        {static_cast<std::uint32_t>(lane.list.token_count + first + i), bits[i], stays_at_start});
  }
}

/// Turns a log into tokens, one for each symbol. The end of a block writes a harmless zero to its last place.
HWY_INLINE void append_log(const Log& log, std::uint32_t first_bit, Lane& lane) {
  TokenList& list = lane.list;
  Token* tokens = &list.tokens[list.token_count];
  Head* heads = list.heads.data();
  std::uint32_t* head_bits = lane.head_bits.data();
  std::size_t head_count = list.head_count;
  const auto each = [](std::size_t value)
                        JFIF_INLINE_LAMBDA { return hn::Set(i32, static_cast<std::int32_t>(value)); };
  I32 token_index = element_numbers(i32) + each(list.token_count);
  I32 totals = each((head_count - 1) % Token::period * 64);
  for (std::size_t i = 0; i < symbols_in_batch; i += elements32) {
    const I32 low = hn::BitCast(i32, hn::Load(u64, &log[i]));
    const I32 high = hn::BitCast(i32, hn::Load(u64, &log[i + elements32 / 2]));
    const I32 bits = hn::ConcatOdd(i32, high, low);
    const I32 outcome = hn::ConcatEven(i32, high, low);
    const I32 length = outcome & each(Transition::length_mask);
    const I32 size = hn::ShiftRight<Transition::size_shift>(outcome) & each(Transition::size_mask);
    const I32 done =
        hn::ShiftRight<Transition::advance_shift>(outcome) & each(TransitionTables::states_per_block - 1);

    const I32 all = (each(1) << size) - each(1);
    const I32 extra_bits =
        hn::BitCast(i32, hn::BitCast(u32, bits) >> hn::BitCast(u32, each(32) - length)) & all;
    const I32 value = hn::ShiftLeft<16>(extra_bits - hn::IfThenElseZero(extra_bits + extra_bits < all, all));

    const auto starts_block = done == each(1);
    const I32 sums = totals + running_sum(hn::ShiftLeft<bit_sum_shift>(length) |
                                          hn::IfThenElseZero(starts_block, each(64)));
    totals = broadcast_last(sums);
    const I32 start_bits = each(first_bit) + hn::ShiftRight<bit_sum_shift>(sums) - length;
    const I32 index = hn::Min(hn::Max(done, each(1)), each(64)) - each(1);
    store_bytes(hn::OrAnd(value | index, sums, each(Token::block_mask)), tokens + i);

    const std::uint32_t starts = mask_bits(starts_block);
    store_bytes(compress(value | token_index, starts), heads + head_count);
    store_bytes(compress(start_bits, starts), head_bits + head_count);
    head_count += static_cast<std::size_t>(std::popcount(starts));
    token_index += each(elements32);

    // A coefficient past the block's end is a stop too.
    const I32 largest_size = hn::IfThenZeroElse(done > each(64), each(stop_size - 1));
    if (const std::uint32_t stops = mask_bits(size > largest_size); HWY_UNLIKELY(stops != 0)) {
      note_stops(stops, i, hn::BitCast(u32, start_bits), log, lane);
    }
  }
  list.token_count += symbols_in_batch;
  list.head_count = head_count;
  assert(head_count <= list.heads.size() && list.token_count <= TokenList::most_tokens);
  assert(first_bit + static_cast<std::uint32_t>(hn::GetLane(totals) >> bit_sum_shift) == lane.bit);
}

inline void run_lanes(const TransitionTables& tables, const std::uint8_t* data, std::span<Lane> lanes) {
  static constexpr auto log_batch_of = []<std::size_t... Less>(std::index_sequence<Less...>) {
    return std::array{log_batch<Less + 1>...};
  }(std::make_index_sequence<lanes_at_once>());
  alignas(64) std::array<Log, lanes_at_once> logs;
  for (;;) {
    std::array<Lane*, lanes_at_once> running{};
    std::array<std::uint32_t, lanes_at_once> first_bits{};
    std::size_t count = 0;
    for (Lane& lane : lanes) {
      const TokenList& list = lane.list;
      const bool has_room = list.token_count + symbols_in_batch <= list.tokens.size() &&
                            list.head_count + symbols_in_batch <= list.heads.size();
      if (lane.bit >= lane.end_bit || !has_room) continue;
      first_bits[count] = lane.bit;
      running[count++] = &lane;
    }
    if (count == 0) return;
    log_batch_of[count - 1](tables, data, running.data(), logs.data());
    for (std::size_t l = 0; l < count; ++l) append_log(logs[l], first_bits[l], *running[l]);
  }
}

}  // namespace jfif::entropy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
