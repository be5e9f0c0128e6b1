// The stages of encoding, for callers who write the segments themselves.
#include "context/arguments.hpp"
#include "context/scan_plans.hpp"
#include "dsp/any_planes.hpp"
#include "dsp/planes_to_blocks.hpp"
#include "dsp/upcoming.hpp"
#include "encode/frame_writer.hpp"
#include "encode/natural_blocks.hpp"
#include "encode/row_gatherer.hpp"
#include "entropy/write/scan_coder.hpp"

namespace jfif {
namespace codec {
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

/// Most frames from one caller have the same tables, and for a small one it takes long to prepare them.
class LastCodes {
 public:
  const entropy::CodeBook& book_for(const Scan& scan, std::span<const HuffmanTable> tables) {
    const std::size_t count = std::min<std::size_t>(scan.members.size(), 2);
    const auto table_of = [&](std::size_t i, bool is_ac) -> const HuffmanTable& {
      return *find_table(tables, is_ac, is_ac ? scan.members[i].ac_slot : scan.members[i].dc_slot);
    };
    const auto is_same = [](const HuffmanTable& a, const HuffmanTable& b) {
      return a.counts == b.counts && a.symbols == b.symbols;
    };
    bool is_known = codes_ && codes_->tables.size() == count;
    for (std::size_t i = 0; is_known && i < count; ++i)
      is_known = is_same(codes_->tables[i].dc, table_of(i, false)) &&
                 is_same(codes_->tables[i].ac, table_of(i, true));
    if (!is_known) {
      std::vector<entropy::TablePair> pairs(count);
      for (std::size_t i = 0; i < count; ++i) pairs[i] = {table_of(i, false), table_of(i, true)};
      codes_.emplace(std::move(pairs));
    }
    return codes_->book;
  }

 private:
  std::optional<HuffmanCodes> codes_;
};

/// Takes a frame's blocks, and codes them in the scans that were planned.
class PlannedScans {
 public:
  PlannedScans(const Frame& frame, std::uint8_t marker, std::vector<ScanPlan> plans, LastCodes& codes,
               Context& context)
      : frame_(frame), plans_(std::move(plans)), codes_(codes), context_(context) {
    require(!plans_.empty(), "there are no scans");
    for (const ScanPlan& plan : plans_) coded_.push_back({checked_scan(plan, frame, marker, 8)});
    is_usual_ = plans_.size() == 1 && is_usual_scan(coded_[0].scan, plans_[0], frame);
  }

  /// Takes the next whole MCU rows.
  void write(BlockSource& source, McuRange rows) {
    if (is_usual_ && !plans_[0].tables.empty()) return stream(source, rows);
    if (!kept_) kept_.emplace(frame_);
    frame_.for_each_piece(rows, [&](McuRange piece) { source.fetch(piece, kept_->blocks(piece), 0); });
    if (rows.end() != frame_.mcu_count()) return;
    is_usual_ ? write_usual(*kept_) : write_kept();
    kept_.reset();
  }

  void write(std::span<const BlockRows> components) {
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

  [[nodiscard]] std::span<const ScanPlan> begun() const { return std::span(plans_).first(begun_); }
  [[nodiscard]] std::vector<std::uint8_t>& data(std::size_t scan) { return coded_[scan].data; }

 private:
  void stream(BlockSource& source, McuRange rows) {
    if (!writer_) {
      writer_.emplace(frame_, codes_.book_for(coded_[0].scan, plans_[0].tables), plans_[0].restart_interval,
                      *context_.engine.entropy, context_.workspace, appending_to(coded_[0].data));
    }
    writer_->write(source, rows);
    begun_ = 1;
  }

  void write_usual(BlockSource& source) {
    if (plans_[0].tables.empty()) {
      plans_[0].tables =
          tables_for(coded_[0].scan, entropy::count_symbols(frame_, plans_[0].restart_interval, source,
                                                            *context_.engine.entropy, context_.workspace));
    }
    // Enough for most pictures. Growing would copy it, and pages that are not used cost nothing.
    coded_[0].data.reserve(frame_.block_count() * 16);
    stream(source, {0, frame_.mcu_count()});
  }

  void write_kept() {
    for (std::size_t i = 0; i < plans_.size(); ++i) coded_[i].tables = std::move(plans_[i].tables);
    entropy::code_scans(coded_, {frame_, kept_->blocks(), *context_.engine.entropy, context_.workspace.pool});
    for (std::size_t i = 0; i < plans_.size(); ++i) plans_[i].tables = std::move(coded_[i].tables);
    begun_ = plans_.size();
  }

  const Frame& frame_;
  std::vector<ScanPlan> plans_;
  LastCodes& codes_;
  Context& context_;
  std::vector<entropy::CodedScan> coded_;
  bool is_usual_ = false;
  std::optional<FrameBlocks> kept_;
  std::optional<entropy::ScanWriter> writer_;
  std::size_t begun_ = 0;
};

/// A frame on its way from pixels or planes to blocks.
struct StartedFrame {
  StartedFrame(std::uint8_t marker, const FrameHeader& header, std::span<const ZigzagSteps> steps,
               std::vector<ScanPlan> plans, LastCodes& codes, Context& context)
      : frame(checked_frame(marker, header)),
        planes(frame, *context.engine.dsp),
        blocks(frame, steps, planes, *context.engine.dsp, context.workspace),
        scans(frame, marker, std::move(plans), codes, context),
        rows_left(frame.height) {}

  /// Codes so many rows of what `planes` has been shown.
  void code(std::uint32_t rows) {
    const std::size_t across = frame.mcus_across;
    scans.write(blocks,
                {next_row / frame.mcu_height() * across, ceil_div(rows, frame.mcu_height()) * across});
    next_row += rows;
  }

  const Frame frame;
  dsp::AnyPlanes planes;
  dsp::PlanesToBlocks blocks;
  PlannedScans scans;
  std::optional<RowGatherer> gatherer;
  dsp::RowTrail trail;
  PixelFormat format{};
  bool converts = false;
  std::uint32_t rows_left;
  std::uint32_t next_row = 0;
};

}  // namespace
}  // namespace codec

struct FrameEncoder::State {
  codec::StartedFrame& started() {
    codec::require(frame.has_value(), "no frame has been started");
    return *frame;
  }

  codec::Context context;
  codec::LastCodes codes;
  std::optional<codec::StartedFrame> frame;
};

FrameEncoder::FrameEncoder() : state_(std::make_unique<State>()) {}
FrameEncoder::FrameEncoder(FrameEncoder&&) noexcept = default;
FrameEncoder& FrameEncoder::operator=(FrameEncoder&&) noexcept = default;
FrameEncoder::~FrameEncoder() = default;

void FrameEncoder::start(std::uint8_t marker, const FrameHeader& header,
                         std::span<const QuantizationSteps> steps, std::vector<ScanPlan> scans) {
  stop();
  codec::require(marker <= marker::sof2 && header.precision == 8,
                 "only 8-bit Huffman-coded DCT frames are written");
  codec::require(steps.size() == header.components.size() && steps.size() <= max_components,
                 "there must be a quantization table for each of 1 to 4 components");
  std::array<ZigzagSteps, max_components> zigzag;
  for (std::size_t c = 0; c < steps.size(); ++c) {
    zigzag[c] = to_zigzag(steps[c]);
    // Only samples need them, and none of those has a coefficient as large.
    for (std::uint16_t& step : zigzag[c]) step = std::clamp<std::uint16_t>(step, 1, INT16_MAX);
  }
  state_->context.workspace.begin({}, std::uint64_t{header.width} * header.height);
  state_->frame.emplace(marker, header, std::span(zigzag).first(steps.size()), std::move(scans),
                        state_->codes, state_->context);
}

void FrameEncoder::stop() noexcept {
  state_->frame.reset();
}

void FrameEncoder::write_rows(const ImageView& rows, bool converts) {
  codec::StartedFrame& started = state_->started();
  const Frame& frame = started.frame;
  codec::require_valid(rows);
  if (!started.gatherer) {
    const std::size_t count = frame.components.size();
    const std::size_t channels = channels_of(rows.format);
    codec::require(started.rows_left == frame.height, "the frame has had planes or blocks");
    codec::require(count == channels || (count < channels && (!converts || (count == 1 && channels == 3))),
                   "the pixels do not suit the frame's components");
    codec::require(started.planes.can_take_pixels(), "a sample must cover a whole number of pixels");
    started.format = rows.format;
    started.converts = converts;
    started.gatherer.emplace(Size{frame.width, frame.height}, rows.format, frame.mcu_height(),
                             [&started](const ImageView& band) {
                               started.planes.show(band, started.next_row, started.converts);
                               started.code(band.height);
                             });
  }
  codec::require(rows.width == frame.width && rows.format == started.format && converts == started.converts,
                 "the rows' width or format is not the picture's");
  codec::require(rows.height <= started.rows_left, "there are more rows than the picture has left");
  const ImageView all = started.trail.extended(rows, started.rows_left);
  started.planes.foresee(rows_of(all, rows.height, all.height - rows.height));
  started.rows_left -= rows.height;
  started.gatherer->write(rows);
  if (started.rows_left == 0) started.gatherer->flush();
}

void FrameEncoder::write_planes(std::span<const ImageView> planes) {
  codec::StartedFrame& started = state_->started();
  codec::require(!started.gatherer && started.rows_left != 0, "the frame has had rows, or is complete");
  const auto is_wide_enough = [](const ImageView& plane, const Component& component) {
    codec::require_valid(plane);
    return plane.format == PixelFormat::gray && plane.width >= component.width && plane.height != 0;
  };
  codec::require(std::ranges::equal(planes, started.frame.components, is_wide_enough),
                 "each component needs a gray picture of its width");
  const std::uint32_t count = std::min(started.frame.mcu_height(), started.rows_left);
  started.rows_left -= count;
  started.planes.show(planes);
  started.code(count);
}

void FrameEncoder::write_blocks(std::span<const BlockRows> components) {
  codec::StartedFrame& started = state_->started();
  codec::require(std::exchange(started.rows_left, 0) == started.frame.height,
                 "the frame has had rows, planes or blocks");
  codec::require_rows_of(started.frame, components, false);
  started.scans.write(components);
}

std::span<const ScanPlan> FrameEncoder::scans() const noexcept {
  return state_->frame ? state_->frame->scans.begun() : std::span<const ScanPlan>();
}

std::vector<std::uint8_t>& FrameEncoder::data(std::size_t scan) {
  codec::require(scan < scans().size(), "that scan has not begun");
  return state_->frame->scans.data(scan);
}

}  // namespace jfif
