#include "encode/planned_scans.hpp"

#include "context/arguments.hpp"
#include "context/scan_plans.hpp"
#include "encode/natural_blocks.hpp"

namespace jfif::codec {
namespace {

bool has_every_code(const HuffmanTable& table) {
  std::array<std::uint8_t, 256> has{};
  for (const std::uint8_t symbol : table.symbols) has[symbol] = 1;
  for (unsigned run = 0; run < (table.is_ac ? 16 : 1); ++run) {
    const std::size_t least = run % 15 == 0 ? 0 : 1;
    if (std::memchr(&has[16 * run + least], 0, (table.is_ac ? 11 : 12) - least) != nullptr) return false;
  }
  // ScanWriter would take any other symbol for one of these.
  return table.is_ac || std::ranges::max(table.symbols) < 16;
}

/// Whether ScanWriter can write it: its members share tables as table_for() has it, and no code can be
/// missing.
bool is_usual_scan(const Scan& scan, const ScanPlan& plan, const Frame& frame) {
  const auto slots_of = [&](std::size_t i) {
    return std::pair(scan.members[i].dc_slot, scan.members[i].ac_slot);
  };
  for (std::size_t i = 0; i < scan.members.size(); ++i) {
    if (slots_of(i) != slots_of(entropy::table_for(i))) return false;
  }
  return scan.is_whole_frame(frame) && std::ranges::all_of(plan.tables, has_every_code);
}

/// The tables for a usual scan's symbols.
std::vector<HuffmanTable> tables_for(const Scan& scan, const entropy::Histogram& histogram) {
  std::vector<HuffmanTable> tables;
  const auto pairs = static_cast<unsigned>(std::min<std::size_t>(scan.members.size(), 2));
  for (unsigned i = 0; i < 2 * pairs; ++i) {
    const bool is_ac = i % 2 == 1;
    const auto slot_of = [&](unsigned pair) {
      return is_ac ? scan.members[pair].ac_slot : scan.members[pair].dc_slot;
    };
    if (find_table(tables, is_ac, slot_of(i / 2)) != nullptr) continue;
    entropy::SymbolCounts sum{};
    for (unsigned pair = 0; pair < pairs; ++pair) {
      if (slot_of(pair) != slot_of(i / 2)) continue;
      std::ranges::transform(sum, is_ac ? histogram.ac_counts(pair) : histogram.dc_counts(pair), sum.begin(),
                             std::plus());
    }
    tables.push_back(entropy::optimal_table(sum, is_ac, slot_of(i / 2)));
  }
  return tables;
}

}  // namespace

const entropy::CodeBook& LastCodes::book_for(const Scan& scan, std::span<const HuffmanTable> tables) {
  const std::size_t count = std::min<std::size_t>(scan.members.size(), 2);
  const auto table_of = [&](std::size_t i, bool is_ac) -> const HuffmanTable& {
    return *find_table(tables, is_ac, is_ac ? scan.members[i].ac_slot : scan.members[i].dc_slot);
  };
  const auto is_same = [](const HuffmanTable& a, const HuffmanTable& b) {
    return a.counts == b.counts && a.symbols == b.symbols;
  };
  bool is_known = codes_ && codes_->tables.size() == count;
  for (std::size_t i = 0; is_known && i < count; ++i)
    is_known =
        is_same(codes_->tables[i].dc, table_of(i, false)) && is_same(codes_->tables[i].ac, table_of(i, true));
  if (!is_known) {
    std::vector<entropy::TablePair> pairs(count);
    for (std::size_t i = 0; i < count; ++i) pairs[i] = {table_of(i, false), table_of(i, true)};
    codes_.emplace(std::move(pairs));
  }
  return codes_->book;
}

PlannedScans::PlannedScans(const Frame& frame, std::uint8_t marker, std::vector<ScanPlan> plans,
                           LastCodes& codes, Context& context)
    : frame_(frame), plans_(std::move(plans)), codes_(codes), context_(context) {
  require(!plans_.empty(), "there are no scans");
  for (const ScanPlan& plan : plans_) coded_.push_back({checked_scan(plan, frame, marker, 8)});
  is_usual_ = plans_.size() == 1 && is_usual_scan(coded_[0].scan, plans_[0], frame);
}

void PlannedScans::write(BlockSource& source, McuRange rows) {
  if (is_usual_ && !plans_[0].tables.empty()) return stream(source, rows);
  if (!kept_) kept_.emplace(frame_);
  frame_.for_each_piece(rows, [&](McuRange piece) { source.fetch(piece, kept_->blocks(piece), 0); });
  if (rows.end() != frame_.mcu_count()) return;
  is_usual_ ? write_usual(*kept_) : write_kept();
  kept_.reset();
}

void PlannedScans::write(std::span<const BlockRows> components) {
  if (is_usual_) {
    NaturalBlocks blocks(frame_, components, false, *context_.engine.dsp, context_.workspace);
    const std::vector<HuffmanTable> given = plans_[0].tables;
    write_usual(blocks);
    if (!blocks.has_clamped()) return;
    plans_[0].tables = given;
    coded_[0].data.clear();
    is_usual_ = false;
  }
  NaturalBlocks blocks(frame_, components, true, *context_.engine.dsp, context_.workspace);
  write(blocks, {0, frame_.mcu_count()});
}

void PlannedScans::stream(BlockSource& source, McuRange rows) {
  if (!writer_) {
    writer_.emplace(frame_, codes_.book_for(coded_[0].scan, plans_[0].tables), plans_[0].restart_interval,
                    *context_.engine.entropy, context_.workspace, appending_to(coded_[0].data));
  }
  writer_->write(source, rows);
  begun_ = 1;
}

void PlannedScans::write_usual(BlockSource& source) {
  if (plans_[0].tables.empty()) {
    plans_[0].tables =
        tables_for(coded_[0].scan, entropy::count_symbols(frame_, plans_[0].restart_interval, source,
                                                          *context_.engine.entropy, context_.workspace));
  }
  // Enough for most pictures. Growing would copy it, and pages that are not used cost nothing.
  coded_[0].data.reserve(frame_.block_count() * 16);
  stream(source, {0, frame_.mcu_count()});
}

void PlannedScans::write_kept() {
  for (std::size_t i = 0; i < plans_.size(); ++i) coded_[i].tables = std::move(plans_[i].tables);
  entropy::code_scans(coded_, {frame_, kept_->blocks(), *context_.engine.entropy, context_.workspace.pool});
  for (std::size_t i = 0; i < plans_.size(); ++i) plans_[i].tables = std::move(coded_[i].tables);
  begun_ = plans_.size();
}

}  // namespace jfif::codec
