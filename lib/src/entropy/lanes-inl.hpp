// Decodes several lanes of a scan at once. A scalar loop does only what must be done in order, finding
// where each symbol ends, and logs it. Vectors then work out values and places from the log.

HWY_BEFORE_NAMESPACE();
namespace jfif::entropy::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// For each step: the bits before it, the step, and the state after it.
struct alignas(64) Log {
  std::array<std::uint64_t, steps_in_batch> bits;
  std::array<std::uint16_t, steps_in_batch> steps;
  std::array<std::uint16_t, steps_in_batch> states;
};

/// The size that marks a step as a Stop.
inline constexpr unsigned stop_size = 15;

/// At least 56 bits, with a 1 behind them. How far that has moved up tells how many were used, which spares
/// each step a counter.
HWY_INLINE std::uint64_t window_at(const std::uint8_t* byte, unsigned bit) {
  return (load_big_endian(byte) | 1) << bit;
}

HWY_INLINE std::uint64_t refill(const std::uint8_t*& byte, std::uint64_t bits) {
  const auto used = static_cast<unsigned>(__builtin_ctzll(bits));
  byte += used / 8;
  return window_at(byte, used % 8);
}

/// Takes a step that is not in the tables, logs it, and returns the bits after it.
HWY_NOINLINE inline std::uint64_t take_slow_step(const StepTables& tables, std::size_t state,
                                                 const std::uint8_t*& byte, std::uint64_t bits, Log& log,
                                                 std::size_t at) {
  bits = refill(byte, bits);
  const std::size_t table = tables.table_at[state];
  Step step = tables.slow_step(table, bits);
  if (step.packed == 0 || !tables.is_in_range(table, step)) {
    // A marker is left in the data as FF FF, which with the padding before it is no code.
    const unsigned marker_length = 16 + (8 - static_cast<unsigned>(__builtin_ctzll(bits))) % 8;
    const bool is_marker = tables.settled[state] == 0 && ~bits >> (64 - marker_length) == 0;
    step = is_marker ? Step::of(marker_length, stop_size, 0) : Step::of(16, stop_size, 1);
  }
  log.bits[at] = bits;
  log.steps[at] = step.packed;
  log.states[at] = static_cast<std::uint16_t>(tables.settled[state] + step.advance());
  return refill(byte, bits << step.length());
}

template <std::size_t Count>
HWY_NOINLINE void log_batch(const StepTables& tables, const std::uint8_t* data, Lane* const* lanes, Log* logs) {
  std::array<const std::uint8_t*, Count> bytes;
  std::array<std::uint64_t, Count> bits;
  std::array<std::size_t, Count> states;
  unroll<Count>([&](auto l) JFIF_INLINE_LAMBDA {
    bytes[l] = data + lanes[l]->bit / 8;
    bits[l] = window_at(bytes[l], lanes[l]->bit % 8);
    states[l] = lanes[l]->state;
  });
  for (std::size_t first = 0; first < steps_in_batch; first += 3) {
    unroll<3 * Count>([&](auto turn) JFIF_INLINE_LAMBDA {
      constexpr std::size_t l = turn % Count;
      const std::size_t at = first + turn / Count;
      const std::size_t step = tables.steps[tables.table_at[states[l]] + (bits[l] >> (64 - StepTables::lookup_bits))].packed;
      if (HWY_LIKELY(step != 0)) {
        logs[l].bits[at] = bits[l];
        logs[l].steps[at] = static_cast<std::uint16_t>(step);
        bits[l] <<= step % 64;
        states[l] = tables.settled[states[l]] + (step >> Step::advance_shift);
        logs[l].states[at] = static_cast<std::uint16_t>(states[l]);
      } else {
        bits[l] = take_slow_step(tables, states[l], bytes[l], bits[l], logs[l], at);
        states[l] = logs[l].states[at];
      }
      if constexpr (turn / Count == 2) bits[l] = refill(bytes[l], bits[l]);
    });
  }
}

HWY_INLINE U32 load_widened(const std::uint16_t* from) {
  return hn::PromoteTo(u32, hn::Load(hn::Rebind<std::uint16_t, decltype(u32)>(), from));
}

/// Whether a step is a Stop, given the coefficients done after it.
HWY_INLINE auto is_stop(U32 step, U32 size, U32 done) {
  const auto overruns = hn::RebindMask(u32, hn::BitCast(i32, done) > hn::Set(i32, 64));
  const auto ends_block = hn::ShiftRight<Step::advance_shift>(step) == hn::Set(u32, Step::to_block_end);
  return hn::Or(size == hn::Set(u32, stop_size), hn::AndNot(ends_block, overruns));
}

HWY_NOINLINE inline void note_stops(std::uint64_t stops, std::size_t first, U32 start_bits, const Log& log, Lane& lane) {
  std::array<std::uint32_t, lanes32> bits;
  hn::StoreU(start_bits, u32, bits.data());
  for (; stops != 0; stops &= stops - 1) {
    const auto i = static_cast<std::size_t>(std::countr_zero(stops));
    lane.stops.push_back({static_cast<std::uint32_t>(lane.list.token_count + first + i), bits[i],
                          Step{log.steps[first + i]}.advance() == 0});
  }
}

/// Turns a log into tokens, one for each step. The end of a block writes a harmless zero to its last place.
HWY_INLINE void append_log(const Log& log, Lane& lane) {
  TokenList& list = lane.list;
  auto* tokens = reinterpret_cast<std::uint32_t*>(&list.tokens[list.token_count]);
  auto* heads = reinterpret_cast<std::uint32_t*>(list.heads.data());
  std::uint32_t* head_bits = lane.head_bits.data();
  std::size_t head_count = list.head_count;
  const U32 one = hn::Set(u32, 1);
  const U32 low_half = hn::Set(u32, 0xFFFF);
  const U32 first_bit = hn::Set(u32, lane.bit);
  U32 token_index = hn::Iota(u32, static_cast<std::uint32_t>(list.token_count));
  // Two running sums in one: the block number above, the batch's bits below.
  U32 totals = hn::Set(u32, static_cast<std::uint32_t>(head_count - 1) << 16);
  for (std::size_t i = 0; i < steps_in_batch; i += lanes32) {
    const auto* halves = reinterpret_cast<const std::uint32_t*>(&log.bits[i]);
    const U32 bits = hn::ConcatOdd(u32, hn::Load(u32, halves + lanes32), hn::Load(u32, halves));
    const U32 step = load_widened(&log.steps[i]);
    const U32 done = load_widened(&log.states[i]) & hn::Set(u32, StepTables::states_per_block - 1);
    const U32 length = step & hn::Set(u32, 63);
    const U32 size = hn::ShiftRight<Step::size_shift>(step) & hn::Set(u32, 15);

    const U32 all = (one << size) - one;
    const U32 extra_bits = (bits >> (hn::Set(u32, 32) - length)) & all;
    const auto negative = hn::BitCast(i32, extra_bits + extra_bits) < hn::BitCast(i32, all);
    const U32 value = hn::ShiftLeft<16>(extra_bits - hn::IfThenElseZero(hn::RebindMask(u32, negative), all));

    const auto starts_block = done == one;
    const U32 sums = totals + running_sum(length | hn::IfThenElseZero(starts_block, hn::Set(u32, 1 << 16)));
    totals = broadcast_last(sums);
    const U32 start_bits = first_bit + (sums & low_half) - length;
    const U32 index = hn::Min(hn::Max(done, one), hn::Set(u32, 64)) - one;
    hn::StoreU(value | (hn::ShiftRight<10>(sums) & hn::Set(u32, 0xFFC0)) | index, u32, tokens + i);
    hn::StoreU(hn::Compress(value | token_index, starts_block), u32, heads + head_count);
    hn::StoreU(hn::Compress(start_bits, starts_block), u32, head_bits + head_count);
    head_count += hn::CountTrue(u32, starts_block);
    token_index += hn::Set(u32, lanes32);

    std::uint64_t stops = 0;
    hn::StoreMaskBits(u32, is_stop(step, size, done), reinterpret_cast<std::uint8_t*>(&stops));
    if (HWY_UNLIKELY(stops != 0)) note_stops(stops, i, start_bits, log, lane);
  }
  list.token_count += steps_in_batch;
  list.head_count = head_count;
  lane.bit += hn::GetLane(totals) & 0xFFFF;
  lane.state = log.states.back();
}

inline void run_lanes(const StepTables& tables, const std::uint8_t* data, std::span<Lane> lanes) {
  static constexpr std::array log_batch_of{log_batch<1>, log_batch<2>, log_batch<3>, log_batch<4>};
  static_assert(log_batch_of.size() == lanes_at_once);
  std::array<Log, lanes_at_once> logs;
  for (;;) {
    std::array<Lane*, lanes_at_once> running{};
    std::size_t count = 0;
    for (Lane& lane : lanes) {
      const TokenList& list = lane.list;
      const bool has_room = list.token_count + steps_in_batch <= list.tokens.size() &&
                            list.head_count + steps_in_batch <= list.heads.size();
      if (lane.bit < lane.end_bit && has_room) running[count++] = &lane;
    }
    if (count == 0) return;
    log_batch_of[count - 1](tables, data, running.data(), logs.data());
    for (std::size_t l = 0; l < count; ++l) append_log(logs[l], *running[l]);
  }
}

}  // namespace jfif::entropy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
