#include "entropy/sequential/lane_set.hpp"

#include <utility>

namespace jfif::entropy {
namespace {

static_assert(Lane::most_overshoot / 8 + sizeof(std::uint64_t) <= max_unstuffed_block_bytes + kernel_slack,
              "lanes must stay within the window's padding");

/// How far a lane is to run into the next, which is cheaper than having the serial reader bridge the gap. A
/// lane synchronizes only when it also guesses its block's place in the cycle, and has one try in each cycle.
/// So it needs about a cycle of tries, and half of that measured best.
std::size_t overlap_for(std::size_t block_bits, std::size_t cycle) {
  return std::clamp<std::size_t>(block_bits * cycle * cycle / 8 / 2, 64, 512);
}

// Photos need half as many. Where a scan needs more, lanes end early and the serial reader goes on.
constexpr std::size_t ticks_per_byte = 3;

/// How a window is shared out, and how many items each lane's lists then hold.
struct LaneShares {
  // The spare cache line puts the lanes' lists into different cache sets.
  static constexpr std::size_t spare = 64 / sizeof(Token);

  LaneShares(std::size_t lanes_in_group, std::size_t window, std::size_t overlap, unsigned workers)
      : lanes(lanes_in_group),
        groups(groups_for(window, overlap, workers)),
        ticks(round_up(ticks_per_byte * (window / groups / lanes + overlap), 32)) {}

  // Lanes are shared out only while they stay long enough to repay their set-up and their overlap.
  [[nodiscard]] std::size_t groups_for(std::size_t window, std::size_t overlap, unsigned workers) const {
    constexpr std::size_t longest = 6 << 10;  // Its bits must fit 16 bits.
    const std::size_t most = window / lanes / std::max<std::size_t>(512, 3 * overlap);
    return std::clamp<std::size_t>(most, 1, round_up(ceil_div(window, lanes * longest), workers));
  }

  [[nodiscard]] std::size_t memory() const {
    return groups * lanes *
           (tokens * sizeof(Token) + bits * sizeof(std::uint16_t) + heads * sizeof(Head) +
            starts * sizeof(Position) + rounds * sizeof(Lane::Stop));
  }

  std::size_t lanes;
  std::size_t groups;
  std::size_t ticks;
  std::size_t tokens = spare + ticks;
  std::size_t heads = ticks / 2 + 2 * spare;
  std::size_t bits = lanes == vector_lanes ? ticks : 0;
  std::size_t starts = lanes == vector_lanes ? 0 : heads;
  std::size_t rounds = ticks / ticks_in_round;
};

std::size_t lanes_in_group(const CodeTables& codes, const Kernels& kernels) {
  if (!has_lanes || kernels.run_lanes == nullptr) return 0;
  if (has_vector_lanes(kernels.isa)) return vector_lanes;
  return codes.steps() != nullptr ? scalar_lanes : 0;
}

}  // namespace

LaneSet::LaneSet(const ScanTables& tables, std::size_t blocks_in_mcu, const ScanContext& context)
    : tables_(tables),
      blocks_in_mcu_(blocks_in_mcu),
      kernels_(context.kernels),
      workspace_(context.workspace),
      in_group_(lanes_in_group(tables.codes, kernels_)),
      least_overlaps_(tables.codes.has_pairs() ? context.lane_sizes.least_overlaps_with_pairs
                                               : context.lane_sizes.least_overlaps) {}

std::size_t LaneSet::window_size(const ScanContext& context) {
  // Lanes take 26 to 32 bytes of memory for each that they read. To bound that, further workers get shorter
  // lanes.
  constexpr unsigned most_workers = 5;
  return std::min(context.workspace.pool.size(), most_workers) * vector_lanes * context.lane_sizes.bytes;
}

void LaneSet::launch(const ScanCursor& cursor) {
  origin_ = cursor.bit() / 8;
  count_ = first_ = reached_ = 0;
  const std::size_t size = cursor.bytes_wanted();
  const std::size_t overlap = overlap_for(cursor.guess_mcu_bits() / blocks_in_mcu_, tables_.cycle);
  if (!has_lanes || in_group_ == 0 || size < least_overlaps_ * overlap) return;

  make_room(size, cursor.bytes().is_last() ? size : std::max(size, cursor.bytes().capacity()), overlap);
  lay_out(cursor, size, overlap);
  const auto run_group = [&](std::size_t group, unsigned) {
    kernels_.run_lanes(tables_, cursor.bytes().at(origin_), groups_[group]);
  };
  workspace_.pool.run(groups_.size(), std::ref(run_group));
}

void LaneSet::make_room(std::size_t size, std::size_t later_size, std::size_t overlap) {
  const LaneShares shares(in_group_, size, overlap, workspace_.pool.size());
  assert(shares.ticks <= TokenList::most_tokens);
  groups_.resize(shares.groups);
  count_ = shares.groups * in_group_;
  lanes_.resize(count_);
  searches_.assign(count_, {});
  // One allocation: glibc gives several of this size back to the system after each picture, and faulting them
  // in again takes half as long as decoding.
  if (room_.size() < shares.memory()) {
    // With room to spare for later windows and their longer overlaps: the pool would keep every smaller one.
    const std::size_t most = std::max(
        shares.memory(), LaneShares(in_group_, later_size, overlap, workspace_.pool.size()).memory());
    memory_ = {};
    memory_ = {size_for_huge_pages(most + most / 2), workspace_.buffers};
    room_ = in_huge_pages(memory_.span());
  }
  std::span rest = room_;
  for (std::size_t first = 0; LaneGroup & group : groups_) {
    group = {std::span(lanes_).subspan(std::exchange(first, first + in_group_), in_group_),
             carve<std::uint16_t>(rest, in_group_ * shares.bits)};
    for (Lane& each : group.lanes) {
      each = {.list = {carve<Token>(rest, shares.tokens).subspan(LaneShares::spare), {}},
              .stops = {},
              .starts = {}};
    }
    for (Lane& each : group.lanes) each.list.heads = carve<Head>(rest, shares.heads);
    for (Lane& each : group.lanes) each.starts = carve<Position>(rest, shares.starts);
    for (Lane& each : group.lanes) each.stops = carve<Lane::Stop>(rest, shares.rounds);
  }
}

void LaneSet::lay_out(const ScanCursor& cursor, std::size_t size, std::size_t overlap) {
  end_bit_ = 8 * (origin_ + size);
  const std::size_t share = (size - overlap) / count_;
  const std::span boundaries = cursor.bytes().boundaries();
  std::size_t end = size;
  for (std::size_t i = count_; i-- > 0;) {
    // Just after a restart marker there is nothing to guess.
    std::size_t start = i * share;
    const auto marker =
        std::ranges::lower_bound(boundaries, origin_ + start, {}, &ScanBytes::Boundary::position);
    const bool at_marker =
        i != 0 && marker != boundaries.end() && marker->position < origin_ + start + share / 8;
    if (at_marker) start = static_cast<std::size_t>(marker->position - origin_) + 2;

    assert(start < end && end <= size);
    const auto bits_to = [start](std::size_t byte) {
      return static_cast<std::uint16_t>(std::min<std::size_t>(8 * (byte - start), Lane::most_bits));
    };
    Lane& each = lanes_[i];
    each.first_byte = static_cast<std::uint32_t>(start);
    each.first_bit = static_cast<std::uint16_t>(i == 0 ? cursor.bit() % 8 : 0);
    each.goal = bits_to(end);
    each.limit = bits_to(size);
    end = start + (at_marker ? 1 : overlap);
  }
}

std::uint64_t LaneSet::bit_of(std::size_t index, std::size_t head) {
  return 8 * (origin_ + lanes_[index].first_byte) +
         groups_[index / in_group_].bit_of(index % in_group_, head);
}

bool LaneSet::seek(std::size_t index, std::uint64_t bit) {
  // The lane's last block is unfinished. It only marks where the one before it ends.
  const std::size_t heads = lanes_[index].list.head_count;
  const std::size_t cycle = tables_.cycle;
  const auto is_passed = [&](std::size_t n) {
    return n * cycle + blocks_in_mcu_ < heads && bit_of(index, n * cycle) < bit;
  };
  std::uint32_t& first = searches_[index].cycles_passed;
  std::uint32_t jump = 1;
  for (; is_passed(first + jump - 1); jump *= 2) first += jump;
  while ((jump /= 2) != 0) first += is_passed(first + jump - 1) ? jump : 0;
  return first * cycle + blocks_in_mcu_ < heads;
}

std::optional<LaneSet::Match> LaneSet::match(const ScanCursor& cursor) {
  const std::uint64_t bit = cursor.bit();
  while (reached_ < count_ && origin_ + lanes_[reached_].first_byte <= bit / 8) ++reached_;
  // A later lane reaches further.
  for (std::size_t index = reached_; index-- > first_;) {
    if (!seek(index, bit) || bit_of(index, searches_[index].cycles_passed * tables_.cycle) != bit) continue;
    if (const std::optional<Match> found = match_in(index, cursor)) {
      first_ = index;
      return found;
    }
  }
  while (first_ < reached_ && !seek(first_, bit)) ++first_;
  return std::nullopt;
}

std::optional<LaneSet::Match> LaneSet::match_in(std::size_t index, const ScanCursor& cursor) {
  Lane& each = lanes_[index];
  Search& search = searches_[index];
  const std::size_t head = search.cycles_passed * tables_.cycle;
  const std::uint64_t start = 8 * (origin_ + each.first_byte);
  while (search.stops_passed < each.stop_count &&
         start + each.stops[search.stops_passed].end_bit <= cursor.bit())
    ++search.stops_passed;
  const Lane::Stop stop = search.stops_passed < each.stop_count ? each.stops[search.stops_passed]
                                                                : Lane::Stop{UINT16_MAX, UINT16_MAX, false};
  const std::uint64_t last_end = std::min({start + stop.bit, cursor.limit(), end_bit_});

  // Where the first `mcus` MCUs end, if they are all ordinary data of this interval.
  const auto end_of = [&](std::size_t mcus) -> std::optional<std::uint64_t> {
    std::uint64_t end = bit_of(index, head + mcus * blocks_in_mcu_);
    if (stop.is_marker && end == start + stop.end_bit) end = start + stop.bit;
    return end <= last_end ? std::optional(end) : std::nullopt;
  };
  std::size_t good =
      std::min(cursor.mcus_left_in_interval(), (each.list.head_count - 1 - head) / blocks_in_mcu_);
  if (!end_of(good)) {
    std::size_t bad = std::exchange(good, 0);
    while (bad - good > 1) {
      const std::size_t middle = (good + bad) / 2;
      (end_of(middle) ? good : bad) = middle;
    }
  }
  const std::optional<std::uint64_t> end = end_of(good);
  if (good == 0 || !end) return std::nullopt;
  assert(*end > cursor.bit());
  search.cycles_passed += static_cast<std::uint32_t>(good * blocks_in_mcu_ / tables_.cycle);
  return Match{&each.list, head, good, *end};
}

}  // namespace jfif::entropy
