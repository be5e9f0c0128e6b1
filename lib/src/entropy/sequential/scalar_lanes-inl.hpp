// Decodes four lanes of a scan in turn, in general registers, so that each fills the others' waits.
//
// In a step, a lane looks up an entry of the StepTables and takes it, without a branch. A miss moves nothing,
// so its lane stalls until the round ends and read_stalled() takes the symbol. A stretch is some rounds,
// between which the lanes' limits are checked.

#include "entropy/sequential/stall-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::entropy::HWY_NAMESPACE {

inline constexpr std::size_t steps_in_round = 3;
inline constexpr std::size_t rounds_in_stretch = 20;
inline constexpr std::size_t steps_in_stretch = rounds_in_stretch * steps_in_round;

static_assert(7 + steps_in_round * StepTables::longest <= 64, "a round's bits must fit one load");
// A lane passes its limit in one stretch, and takes another while it is parked. A stalled symbol has up to 32
// bits.
static_assert(2 * rounds_in_stretch * ((steps_in_round - 1) * StepTables::longest + 32) <=
              Lane::most_overshoot);

/// For each offset that a stretch can reach from the first cycle, the first entry of its table.
using TableChoices = std::array<std::uint16_t, 64 * (max_blocks_in_mcu + steps_in_stretch)>;

HWY_INLINE void fill_choices(const ScanTables& tables, TableChoices& choices) {
  for (std::size_t block = 0; block < tables.cycle + steps_in_stretch; ++block) {
    const auto choose = [&](StepTables::Kind kind, std::size_t place, std::size_t count) JFIF_INLINE_LAMBDA {
      std::fill_n(&choices[64 * block + place], count,
                  StepTables::first_entry(tables.ac_tables[block % tables.cycle], kind));
    };
    choose(StepTables::ac, 0, 64);
    choose(StepTables::dc, 0, 1);
    choose(StepTables::single, 64 - StepTables::reach, StepTables::reach);
  }
}

/// A lane while it runs.
struct Runner {
  [[nodiscard]] Position where() const { return std::bit_cast<Position>(position); }

  /// Whether it is short of its limit, and its lists have room for a stretch and then for a parked one.
  [[nodiscard]] bool can_go_on() const {
    constexpr std::size_t steps = 2 * steps_in_stretch + 1;
    const Position at = where();
    return at.bit < lane->limit &&
           at.token() + 2 * steps <= std::min(lane->list.tokens.size(), UINT16_MAX / sizeof(Token)) &&
           at.offset / 64 + steps < lane->starts.size() &&
           lane->stop_count + 2 * rounds_in_stretch <= lane->stops.size();
  }

  Lane* lane;
  const std::uint8_t* bytes;
  std::uint64_t position;
  std::size_t cycle_start = 0;  // The offset that the choices count from.
};

using Runners = std::array<Runner, scalar_lanes>;

HWY_NOINLINE inline void take_stalled(const ScanTables& tables, Runner& runner) {
  Position at = runner.where();
  const StalledSymbol symbol =
      read_stalled(tables, runner.bytes, at.bit, at.offset % static_cast<unsigned>(64 * tables.cycle));
  if (symbol.kind != StalledSymbol::ordinary)
    runner.lane->stops[runner.lane->stop_count++] = symbol.stop_at(at.bit);
  const std::size_t block = at.offset / 64;
  at.offset += symbol.advance;
  at.bit = static_cast<std::uint16_t>(at.bit + symbol.length);
  if (symbol.kind == StalledSymbol::marker) {
    runner.lane->starts[block] = at;
  } else {
    runner.lane->list.tokens[at.token()] = {symbol.value, static_cast<std::uint16_t>(at.offset - 1)};
    at.token_bytes += sizeof(Token);
    runner.lane->starts[block + 1] = at;
  }
  runner.position = std::bit_cast<std::uint64_t>(at);
}

HWY_INLINE void run_stretch(const ScanTables& tables, const TableChoices& choices, Runners& runners) {
  const StepTables& steps = *tables.codes.steps();
  const std::uint64_t* const all_tokens = opaque(steps.tokens.data());
  // A multiplication is fewer instructions than the shifts that the compiler would make of it.
  const std::uint64_t in_both = opaque(both_offsets);
  std::array<std::uintptr_t, scalar_lanes> first_choices;
  std::array<std::byte*, scalar_lanes> lists;
  std::array<Position*, scalar_lanes> ends;
  unroll<scalar_lanes>([&](auto l) JFIF_INLINE_LAMBDA {
    first_choices[l] = reinterpret_cast<std::uintptr_t>(choices.data()) - 2 * runners[l].cycle_start;
    lists[l] = std::as_writable_bytes(runners[l].lane->list.tokens).data();
    ends[l] = &runners[l].lane->starts[1];
  });
  for (std::size_t round = 0; round < rounds_in_stretch; ++round) {
    std::array<std::uint64_t, scalar_lanes> positions;
    std::array<std::uint64_t, scalar_lanes> bits;
    unroll<scalar_lanes>([&](auto l) JFIF_INLINE_LAMBDA {
      positions[l] = runners[l].position;
      const std::size_t bit = runners[l].where().bit;
      bits[l] = load_big_endian(runners[l].bytes + bit / 8) << bit % 8;
    });
    unroll<steps_in_round * scalar_lanes>([&](auto i) JFIF_INLINE_LAMBDA {
      constexpr std::size_t l = i % scalar_lanes;
      Runner& runner = runners[l];
      const std::uint64_t before = positions[l];  // The offset is its low half, and token_bytes its top.
      const std::size_t offset = static_cast<std::uint32_t>(before);
      // NOLINTNEXTLINE(performance-no-int-to-ptr): it lies within the choices, though offset zero's does not.
      const std::size_t table = *reinterpret_cast<const std::uint16_t*>(first_choices[l] + 2 * offset);
      const std::size_t entry = table + (bits[l] >> (64 - StepTables::index_bits));
      positions[l] = (before + steps.steps[entry]) & static_cast<std::uint64_t>(steps.masks[entry]);
      const unsigned length = steps.lengths[entry];
      // Each step writes its block's end, and the last is right.
      std::memcpy(&ends[l][offset / 64], &positions[l], sizeof(Position));
      const std::uint64_t tokens = all_tokens[entry] + static_cast<std::uint16_t>(before) * in_both +
                                   StepTables::taken(bits[l], length);
      std::memcpy(lists[l] + (before >> 48), &tokens, sizeof tokens);
      bits[l] <<= length % 64;
      if constexpr (i >= (steps_in_round - 1) * scalar_lanes) {
        runner.position = positions[l];
        if (HWY_UNLIKELY(length == 0)) take_stalled(tables, runner);
      }
    });
  }
}

/// Makes heads of the starts that a lane has passed.
inline void list_heads(Lane& lane, Position end) {
  const std::size_t stops = lane.stop_count;
  const Token* const tokens = lane.list.tokens.data();
  Head* const heads = lane.list.heads.data();
  const Position* const starts = lane.starts.data();
  std::size_t block = 0;
  for (const std::size_t blocks = (end.offset + 63) / 64; block < blocks; ++block) {
    const Position start = starts[block];
    if (HWY_UNLIKELY(start.offset % 64 != 0)) {
      // A run of zeros passed the end of the block before, which spoils both.
      if (lane.stop_count == lane.stops.size()) break;
      lane.stops[lane.stop_count++] = {static_cast<std::uint16_t>(start.bit - 1),
                                       static_cast<std::uint16_t>(start.bit + 1), false};
    }
    // If an AC symbol shared its entry, that token is first.
    const Token* const first = tokens + start.token();
    heads[block] = {first[first->offset % 64 != 0 ? 1 : 0].value, start.token()};
  }
  if (lane.stop_count != stops) std::ranges::sort(lane.stops.first(lane.stop_count), {}, &Lane::Stop::bit);
  lane.list.token_count = end.token();
  lane.list.head_count = block;
}

inline void run_lanes(const ScanTables& tables, const std::uint8_t* data, LaneGroup& group) {
  alignas(64) TableChoices choices;
  fill_choices(tables, choices);
  const auto runner_for = [&](Lane& lane) {
    assert(lane.goal <= lane.limit && lane.limit <= Lane::most_bits && lane.stop_count == 0);
    lane.starts[0] = {0, lane.first_bit, 0};
    return Runner{&lane, data + lane.first_byte, std::bit_cast<std::uint64_t>(lane.starts[0])};
  };
  Runners runners{runner_for(group.lanes[0]), runner_for(group.lanes[1]), runner_for(group.lanes[2]),
                  runner_for(group.lanes[3])};
  for (;;) {
    // A lane that cannot go on takes the stretch all the same, and is then put back.
    struct Parked {
      Runner* runner;
      std::uint64_t position;
      std::size_t stop_count;
    };
    InlineVector<Parked, scalar_lanes> parked;
    std::size_t unfinished = 0;
    for (Runner& runner : runners) {
      const Position at = runner.where();
      runner.cycle_start = at.offset - at.offset % static_cast<unsigned>(64 * tables.cycle);
      if (!runner.can_go_on()) {
        parked.push_back({&runner, runner.position, runner.lane->stop_count});
      } else if (at.bit < runner.lane->goal) {
        ++unfinished;
      }
    }
    if (unfinished <= 1) break;  // The serial reader is faster than one lane.
    run_stretch(tables, choices, runners);
    for (const Parked& each : parked) {
      each.runner->position = each.position;
      each.runner->lane->stop_count = each.stop_count;
    }
  }
  for (const Runner& runner : runners) list_heads(*runner.lane, runner.where());
}

}  // namespace jfif::entropy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
