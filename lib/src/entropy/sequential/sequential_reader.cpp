#include "entropy/sequential/sequential_reader.hpp"

#include "entropy/sequential/block_reader.hpp"
#include "simd/compiled_for.hpp"

namespace jfif::entropy {
namespace {

constexpr std::size_t serial_block_capacity = 256;

/// Writes the tokens of as many blocks as there are, from the list's `head` on.
JFIF_ALWAYS_INLINE inline void scatter(const TokenList& list, std::size_t head, std::span<Block> blocks) {
  while (!blocks.empty()) {
    const std::size_t unwrapped = std::min(blocks.size(), Token::period - head % Token::period);
    const std::size_t first_offset = head % Token::period * 64;
    const std::span<std::byte> bytes = std::as_writable_bytes(blocks.first(unwrapped));
    // Where offset zero would lie, which saves each token a subtraction.
    // NOLINTNEXTLINE(performance-no-int-to-ptr): pointer arithmetic may not leave the blocks.
    auto* const origin = opaque(reinterpret_cast<std::byte*>(reinterpret_cast<std::uintptr_t>(bytes.data()) -
                                                             sizeof(std::int16_t) * first_offset));
    const Token* const first = list.tokens.data() + list.heads[head].first_token;
    const Token* token = list.tokens.data() + list.heads[head + unwrapped].first_token;
    // Backwards, so that the first of an offset holds. No CPU foresees the jump from there to the next
    // piece's.
    const std::size_t distance = static_cast<std::size_t>(token - first) * sizeof(Token);
    const auto put = [&](const Token& each) {
      // Loads and stores bound this loop, so a token takes only one of each.
      const std::uint32_t word = each.word();
      const auto value = static_cast<std::uint16_t>(word);
      assert(sizeof value * ((word >> 16) - first_offset) < bytes.size());
      std::memcpy(origin + sizeof value * (word >> 16), &value, sizeof value);
    };
    for (; token - first >= 8; token -= 8) {
      prefetch_line(token, distance);
      JFIF_UNROLL(8)
      for (int i = 1; i <= 8; ++i) put(token[-i]);
    }
    while (token != first) put(*--token);
    head += unwrapped;
    blocks = blocks.subspan(unwrapped);
  }
}

/// Turns DC differences into values. The usual MCUs, with so many blocks of one member and then one each of
/// two more, keep their sums in registers.
template <std::size_t Lumas>
void sum_usual_differences(std::span<Head> heads, Predictors& predictors) {
  const auto add = [](Head& head, std::int16_t& dc) {
    head.dc = dc = static_cast<std::int16_t>(dc + head.dc);
  };
  std::array<std::int16_t, 3> sums{predictors[0], predictors[1], predictors[2]};
  for (std::size_t first = 0; first < heads.size(); first += Lumas + 2) {
    for (Head& head : heads.subspan(first).first<Lumas>()) add(head, sums[0]);
    add(heads[first + Lumas], sums[1]);
    add(heads[first + Lumas + 1], sums[2]);
  }
  std::ranges::copy(sums, predictors.begin());
}

void sum_differences(std::span<Head> heads, Bytes member_of_block, Predictors& predictors) {
  const std::size_t blocks = member_of_block.size();
  if (member_of_block.back() == 2 && member_of_block[blocks - 3] == 0) {
    if (blocks == 3) return sum_usual_differences<1>(heads, predictors);
    if (blocks == 4) return sum_usual_differences<2>(heads, predictors);
    if (blocks == 6) return sum_usual_differences<4>(heads, predictors);
  }
  if (blocks == 1) {
    std::int16_t dc = predictors[0];
    for (Head& head : heads) head.dc = dc = static_cast<std::int16_t>(dc + head.dc);
    predictors[0] = dc;
    return;
  }
  for (std::size_t first = 0; first < heads.size(); first += blocks) {
    for (std::size_t i = 0; i < blocks; ++i) {
      std::int16_t& dc = predictors[member_of_block[i]];
      heads[first + i].dc = dc = static_cast<std::int16_t>(dc + heads[first + i].dc);
    }
  }
}

}  // namespace

SequentialReader::SequentialReader(const ScanContext& context, const Scan& scan, const ScanTables& tables)
    : workspace_(context.workspace),
      count_bits_(context.count_bits),
      isa_(context.kernels.isa),
      checks_dc_(context.report.is_checking()),
      member_of_block_(scan.member_of_block),
      tables_(tables),
      cursor_(context, scan, LaneSet::window_size(context),
              [this](BitReader& reader) { return tables_.skip_cycle(reader) ? tables_.cycle : 0; }),
      lanes_(tables_, scan.blocks_in_mcu(), context),
      serial_tokens_(64 * std::min(serial_block_capacity, scan.mcu_count() * scan.blocks_in_mcu()),
                     context.workspace.buffers),
      serial_heads_(serial_tokens_.size() / 4 + 1, context.workspace.buffers) {
  for (std::size_t block = 0; block < scan.blocks_in_mcu(); ++block) {
    block_tables_.push_back(tables.codes.for_block(tables.ac_tables[block]));
  }
}

std::size_t SequentialReader::prepare(std::size_t /*first*/) {
  workspace_.throw_if_cancelled();
  if (!is_ahead() && cursor_.resume()) {
    serial_ = {serial_tokens_.span(), serial_heads_.span()};
    if (lanes_.is_spent() && can_read_on()) {
      fill_window();
      lanes_.launch(cursor_);
    }
    if (lanes_.is_spent()) {
      while (can_read_on()) read_serially(room_in_mcus());
    } else {
      // Helpers wait for this. The pixels of a sixth of the lanes keep them busy while read_ahead() joins the
      // rest.
      join_lanes(workspace_.pool.size() > 1 ? lanes_.size() / 6 : lanes_.size());
    }
  }
  runs_.swap(coming_runs_);
  coming_runs_.clear();
  return prepared_end_ = cursor_.mcu();
}

bool SequentialReader::pass_wanted() {
  while (!has_enough()) {
    if (const std::size_t first = prepared_end_; prepare(first) == first) return has_enough();
  }
  return true;
}

void SequentialReader::read_ahead() {
  if (!lanes_.is_spent() && !is_ahead() && can_read_on()) {
    ++serial_.head_count;  // Spares the head that marks the end of the blocks that workers are fetching.
    join_lanes(lanes_.size());
  }
  if (lanes_.is_spent()) fill_window();
}

void SequentialReader::fill_window() {
  if (cursor_.mcus_wanted() != 0 && !cursor_.is_waiting()) cursor_.look_ahead(cursor_.bytes().capacity() / 2);
}

void SequentialReader::join_lanes(std::size_t count) {
  while (can_read_on() && (lanes_.passed() < count || !is_ahead())) {
    if (const std::optional<LaneSet::Match> match = lanes_.match(cursor_)) {
      if (cursor_.at_interval_start()) predictors_ = {};
      accept({cursor_.mcu(), match->mcus}, *match->list, match->first_head);
      cursor_.advance(match->mcus, match->end_bit);
    } else if (!lanes_.is_spent() || !is_ahead()) {
      read_serially(1);
    }
  }
}

std::size_t SequentialReader::room_in_mcus() const {
  const std::size_t blocks = std::min((serial_.tokens.size() - serial_.token_count) / 64,
                                      serial_.heads.size() - 1 - serial_.head_count);
  return blocks / member_of_block_.size();
}

void SequentialReader::read_serially(std::size_t most) {
  if (cursor_.at_interval_start()) predictors_ = {};
  const std::size_t first_mcu = cursor_.mcu();
  const std::size_t first_head = serial_.head_count;
  const std::size_t blocks = member_of_block_.size();
  const auto read = [&](auto count_bits) {
    BlockReader reader(cursor_, serial_);
    return cursor_.read(most, [&](BitReader& bits, std::size_t mcu) {
      std::size_t block = mcu * blocks;
      for (const BlockTables& tables : block_tables_) {
        const std::size_t start = bits.position();
        if (!reader.read(bits, tables)) return false;
        count_bits(block++, bits.position() - start);
      }
      return true;
    });
  };
  const std::size_t count =
      count_bits_ ? read(std::cref(count_bits_)) : compiled_for(isa_, [&] { return read([](auto...) {}); });
  if (const std::size_t good_heads = first_head + count * blocks; good_heads < serial_.head_count) {
    serial_.token_count = serial_.heads[good_heads].first_token;
    serial_.head_count = good_heads;
  }
  serial_.heads[serial_.head_count].first_token = static_cast<std::uint16_t>(serial_.token_count);
  if (count != 0) accept({first_mcu, count}, serial_, first_head);
}

void SequentialReader::accept(McuRange mcus, TokenList& list, std::size_t first_head) {
  const std::size_t blocks = member_of_block_.size();
  assert(first_head + mcus.count * blocks <= list.head_count);
  const std::span heads = list.heads.subspan(first_head, mcus.count * blocks);
  sum_differences(heads, member_of_block_, predictors_);
  const auto is_valid = [largest = (1 << tables_.largest_size) - 1](const Head& head) {
    return is_valid_dc(head.dc, largest);
  };
  if (checks_dc_ && !std::ranges::all_of(heads, is_valid))
    cursor_.note_once(rules::dc_range, words::large_dc);

  if (!coming_runs_.empty()) {
    Run& last = coming_runs_.back();
    assert(last.mcus.end() <= mcus.first);
    if (last.list == &list && last.mcus.end() == mcus.first &&
        last.first_head + last.mcus.count * blocks == first_head) {
      last.mcus.count += mcus.count;
      return;
    }
  }
  coming_runs_.push_back({mcus, &list, first_head});
}

std::vector<SequentialReader::Run>::const_iterator SequentialReader::first_run_in(McuRange piece) const {
  return std::ranges::upper_bound(runs_, piece.first, {}, [](const Run& each) { return each.mcus.end(); });
}

bool SequentialReader::is_lost(McuRange piece) const {
  const auto run = first_run_in(piece);
  return run == runs_.end() || run->mcus.first >= piece.end();
}

std::span<const Block> SequentialReader::fetch(McuRange piece, std::span<Block> scratch,
                                               unsigned /*worker*/) {
  scratch = scratch.first(piece.count * member_of_block_.size());
  std::memset(scratch.data(), 0, scratch.size_bytes());
  fetch_onto_zeros(piece, {0, member_of_block_.size()}, scratch);
  return scratch;
}

bool SequentialReader::fetch_onto_zeros(McuRange piece, Extent ac_blocks, std::span<Block> blocks) {
  const std::size_t in_mcu = member_of_block_.size();
  assert(piece.end() <= prepared_end_);
  std::size_t next = piece.first;
  const auto blocks_to = [&](std::size_t end) {
    const std::size_t first = std::exchange(next, end);
    return blocks.subspan((first - piece.first) * in_mcu, (end - first) * in_mcu);
  };
  const auto lose_to = [&](std::size_t end) {
    for (Block& block : blocks_to(end)) block[0] = 0;
  };
  for (auto run = first_run_in(piece); run != runs_.end() && run->mcus.first < piece.end(); ++run) {
    lose_to(std::max(next, run->mcus.first));
    const TokenList& list = *run->list;
    const std::size_t head = run->first_head + (next - run->mcus.first) * in_mcu;
    const std::span<Block> some = blocks_to(std::min(piece.end(), run->mcus.end()));
    if (ac_blocks.size == in_mcu) {
      scatter(list, head, some);
    } else if (ac_blocks.size != 0) {
      for (std::size_t i = ac_blocks.at; i < some.size(); i += in_mcu) {
        scatter(list, head + i, some.subspan(i, ac_blocks.size));
      }
    }
    const Head* heads = &list.heads[head];
    JFIF_UNROLL(4)
    for (Block& block : some) block[0] = heads++->dc;
  }
  lose_to(piece.end());
  return true;
}

}  // namespace jfif::entropy
