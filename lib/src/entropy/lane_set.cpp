#include "entropy/lane_set.hpp"

#include <utility>

namespace jfif::entropy {
namespace {

// Synchronizing takes a few hundred bytes, which a shorter lane would not earn back.
constexpr std::size_t least_lane_bytes = 768;

// A lane runs this far into the next. That is cheaper than having the serial reader bridge the gap.
constexpr std::size_t overlap_bytes = 128;

// Annex K's codes never exceed this. Where others do, the lane ends early and the serial reader goes on.
constexpr std::size_t tokens_per_byte = 3;

}  // namespace

void LaneSet::launch(const ScanCursor& cursor) {
  origin_ = cursor.bit() / 8 * 8;
  current_ = next_head_ = next_stop_ = 0;
  const std::size_t size = cursor.bytes_wanted();
  std::size_t count = std::min(size / least_lane_bytes, lanes_at_once * workspace_.pool.size());
  if (count < 2 || kernels_.run_lanes == nullptr) count = 0;
  lanes_.resize(count);
  if (count == 0) return;

  lay_out(cursor, size);
  const auto run_group = [&](std::size_t group, unsigned) {
    const std::size_t first = group * lanes_at_once;
    kernels_.run_lanes(tables_, cursor.bytes().at(origin_ / 8),
                       std::span(lanes_).subspan(first, std::min(lanes_at_once, count - first)));
  };
  workspace_.pool.run(ceil_div(count, lanes_at_once), std::ref(run_group));
}

void LaneSet::lay_out(const ScanCursor& cursor, std::size_t size) {
  const std::uint64_t origin = origin_ / 8;
  const std::size_t count = lanes_.size();
  const std::size_t share = size / count;
  window_bits_ = 8 * size;
  const std::size_t tokens =
      std::min(round_up(tokens_per_byte * (share + 1024), 64), TokenList::most_tokens / 64 * 64);
  const std::size_t heads = tokens / 2;
  if (tokens_.size() < count * tokens) {
    tokens_ = {count * tokens, workspace_.buffers};
    heads_ = {count * heads, workspace_.buffers};
    head_bits_ = {count * heads, workspace_.buffers};
  }

  const std::span boundaries = cursor.bytes().boundaries();
  std::size_t end = size;
  for (std::size_t i = count; i-- > 0;) {
    // Just after a restart marker there is nothing to guess.
    std::size_t start = i * share;
    const auto marker =
        std::ranges::lower_bound(boundaries, origin + start, {}, &ScanBytes::Boundary::position);
    const bool at_marker =
        i != 0 && marker != boundaries.end() && marker->position < origin + start + share / 8;
    if (at_marker) start = static_cast<std::size_t>(marker->position - origin) + 2;

    Lane& lane = lanes_[i];
    assert(start < end && end <= size);
    lane.bit = static_cast<std::uint32_t>(i == 0 ? cursor.bit() % 8 : 8 * start);
    lane.end_bit = static_cast<std::uint32_t>(8 * end);
    lane.state = 0;
    lane.list = {tokens_.span().subspan(i * tokens, tokens), heads_.span().subspan(i * heads, heads)};
    lane.head_bits = head_bits_.span().subspan(i * heads, heads);
    lane.stops.clear();
    end = start + (at_marker ? 1 : overlap_bytes);
  }
}

std::optional<LaneSet::Match> LaneSet::match(const ScanCursor& cursor) {
  const std::uint64_t bit = cursor.bit() - origin_;
  for (; !is_spent(); ++current_, next_head_ = next_stop_ = 0) {
    Lane& lane = lanes_[current_];
    // The lane's last block is unfinished. It only marks where the one before it ends.
    while (next_head_ + blocks_in_mcu_ < lane.list.head_count && lane.head_bits[next_head_] < bit) {
      next_head_ += tables_.cycle;
    }
    if (next_head_ + blocks_in_mcu_ >= lane.list.head_count) continue;
    return lane.head_bits[next_head_] == bit ? match_in(lane, next_head_, cursor) : std::nullopt;
  }
  return std::nullopt;
}

std::optional<LaneSet::Match> LaneSet::match_in(Lane& lane, std::size_t head, const ScanCursor& cursor) {
  assert(head % tables_.cycle == 0 && origin_ + lane.head_bits[head] == cursor.bit());
  const std::span<const Head> heads = lane.list.heads;
  while (next_stop_ < lane.stops.size() && lane.stops[next_stop_].token < heads[head].first_token) {
    ++next_stop_;
  }
  const Lane::Stop stop =
      next_stop_ < lane.stops.size() ? lane.stops[next_stop_] : Lane::Stop{UINT32_MAX - 1, 0, false};

  // Where the first `mcus` MCUs end, if they are all ordinary data of this interval.
  const auto end_of = [&](std::size_t mcus) -> std::optional<std::uint64_t> {
    const std::size_t next = head + mcus * blocks_in_mcu_;
    const bool ends_at_marker = stop.is_marker && heads[next].first_token == stop.token + 1;
    const std::uint64_t end = origin_ + (ends_at_marker ? stop.bit : lane.head_bits[next]);
    const bool is_good = (ends_at_marker || heads[next].first_token <= stop.token) &&
                         end <= std::min(cursor.limit(), origin_ + window_bits_);
    return is_good ? std::optional(end) : std::nullopt;
  };
  std::size_t good =
      std::min(cursor.mcus_left_in_interval(), (lane.list.head_count - 1 - head) / blocks_in_mcu_);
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
  next_head_ = head + good * blocks_in_mcu_;
  return Match{&lane.list, head, good, *end};
}

}  // namespace jfif::entropy
