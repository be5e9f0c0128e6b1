#include "decode/file_reader.hpp"

#include "base/text.hpp"
#include "dsp/block_smoother.hpp"

namespace jfif::codec {

FileReader::FileReader(Input input, Report report, const Limits& limits, Context& context)
    : input_(std::move(input)),
      report_(std::move(report)),
      context_(context),
      interpreter_(input_, report_, limits),
      scan_(first_scan()) {}

Scan FileReader::first_scan() {
  // A kind of file that we cannot decode anyway is best named as such, whatever else is wrong with it.
  const auto refuse_unsupported = [&] {
    if (const std::optional<std::string> feature = interpreter_.unsupported_feature()) {
      throw Error(ErrorCode::unsupported, *feature + " is not supported",
                  interpreter_.has_frame() ? interpreter_.frame_state().offset() : 0);
    }
  };
  std::optional<Scan> scan;
  try {
    scan = interpreter_.next_scan();
  } catch (const Fault&) {
    refuse_unsupported();
    throw;
  }
  refuse_unsupported();
  if (scan) return *scan;
  if (interpreter_.saw_eoi()) throw Fault(rules::missing_scan, offset(), "the file holds no picture");
  throw Fault(rules::missing_scan, offset(), "the file is cut off before the picture begins",
              ErrorCode::truncated);
}

bool FileReader::next_scan() {
  if (finished_) return false;
  try {
    if (std::optional<Scan> scan = interpreter_.next_scan()) {
      scan_ = *scan;
      return true;
    }
    report_ending(interpreter_, offset(), report_);
  } catch (const Fault& fault) {
    if (report_.is_strict()) throw;
    // A further scan after damage may be the true one, where a stretch of the file is repeated.
    const bool is_repeated = &fault.rule() == &rules::scan_header && report_.has_seen_damage();
    const bool is_harmless = interpreter_.frame_state().is_complete() && !is_repeated;
    report_.add(fault, is_harmless ? RowRange{} : RowRange{0, frame().height});
  }
  finished_ = true;
  return false;
}

bool FileReader::has_whole_frame(const Scan& scan) const {
  return !interpreter_.frame_state().is_progressive() && scan.members.size() == frame().components.size() &&
         std::ranges::is_sorted(scan.members, {}, &Scan::Member::component);
}

// A large allocation is zeroed for free, and the pages of blocks that are lost are then never touched.
bool FileReader::starts_with_zeros() const {
  constexpr std::size_t large = (32 << 20) / sizeof(Block);
  return !has_whole_frame(scan_) || frame().block_count() >= large;
}

entropy::ScanContext FileReader::scan_context() {
  entropy::ScanContext context = codec::scan_context(input_, interpreter_, context_, report_);
  // A later scan's tables or header may be lost in what follows this one's data, which shows only at its end.
  if (scan_.completes_frame) context.mcu_rows_wanted = mcu_rows_wanted_;
  return context;
}

BlockSource& FileReader::stream_blocks(std::uint32_t mcu_rows) {
  if (has_whole_frame(scan_)) {
    mcu_rows_wanted_ = mcu_rows;
    finished_ = mcu_rows < frame().mcus_down;
    stream_ = std::make_unique<entropy::SequentialReader>(scan_context(), scan_, context_.tables_for(scan_));
    return *stream_;
  }
  mcu_rows_wanted_ = mcu_rows + dsp::BlockSmoother::reach;
  Coefficients& coefficients = read_all();
  const syntax::FrameState& state = interpreter_.frame_state();
  if (!dsp::BlockSmoother::is_needed(state.steps(), state.pending_bits())) return coefficients;
  smoother_ =
      std::make_unique<dsp::BlockSmoother>(frame(), coefficients, state.steps(), state.pending_bits());
  return *smoother_;
}

dsp::BlocksToPlanes FileReader::planes(const dsp::PlaneLayout& layout) {
  const std::uint32_t reach = interpreter_.frame_state().is_progressive() ? dsp::BlockSmoother::reach : 0;
  report_.watch({(layout.mcus.y - std::min(layout.mcus.y, reach)) * frame().mcu_height(),
                 (layout.mcu_rows() + reach) * frame().mcu_height()});
  BlockSource& blocks = stream_blocks(layout.mcu_rows());  // First, because later scans may bring tables.
  return {frame(),           interpreter_.frame_state().steps(), layout, blocks, *context_.engine.dsp,
          context_.workspace};
}

void FileReader::finish() {
  if (stream_) stream_->pass_wanted();
  while (next_scan()) {
  }
}

Coefficients& FileReader::read_all(std::function<void(std::size_t, std::size_t)> count_bits) {
  entropy::ProgressiveReader::claim_memory(budget(), frame().block_count());
  coefficients_ = std::make_unique<Coefficients>(
      frame(), starts_with_zeros() ? Coefficients::Start::zeros : Coefficients::Start::undefined);
  std::optional<entropy::ProgressiveReader> progressive;
  if (interpreter_.frame_state().is_progressive()) progressive.emplace(coefficients_->blocks());
  do {
    entropy::ScanContext context = scan_context();
    if (count_bits) {
      context.count_bits = [&, order = ScanOrder(frame(), scan_)](std::size_t block, std::size_t bits) {
        count_bits(order[block], bits);
      };
    }
    progressive ? progressive->read(context, scan_) : copy_sequential_scan(context);
  } while (next_scan());
  return *coefficients_;
}

void FileReader::copy_sequential_scan(const entropy::ScanContext& context) {
  entropy::SequentialReader reader(context, scan_, context_.tables_for(scan_));
  const ScanOrder order(frame(), scan_);
  const std::size_t piece_size = frame().mcus_in_piece();
  const bool is_in_order = has_whole_frame(scan_);
  const bool skips_lost = starts_with_zeros();
  PerWorker<Block> scratch(frame().blocks_in_piece(), context_.workspace);
  for (std::size_t first = 0, end = 0; !reader.has_enough(); first = end) {
    end = reader.prepare(first);
    const auto copy_piece = [&](std::size_t index, unsigned worker) {
      const std::size_t start = first + index * piece_size;
      const McuRange piece{start, std::min(piece_size, end - start)};
      if (skips_lost && reader.is_lost(piece)) return;
      const std::span<const Block> blocks =
          reader.fetch(piece, is_in_order ? coefficients_->blocks(piece) : scratch[worker], worker);
      if (is_in_order) return;
      for (std::size_t i = 0; i < blocks.size(); ++i) {
        coefficients_->blocks()[order[start * scan_.blocks_in_mcu() + i]] = blocks[i];
      }
    };
    context_.workspace.pool.run(ceil_div(end - first, piece_size), copy_piece, [&] { reader.read_ahead(); });
  }
  reader.skip_rest();
}

entropy::ScanContext scan_context(Input& input, syntax::Interpreter& interpreter, Context& context,
                                  Report& report) {
  return {.input = input,
          .frame = interpreter.frame(),
          .kernels = *context.engine.entropy,
          .report = report,
          .workspace = context.workspace,
          .lane_sizes = context.lane_sizes,
          .reach = static_cast<std::size_t>(
              std::min<std::uint64_t>(interpreter.budget().left() / 4, entropy::longest_reach)),
          .note_surplus = [&interpreter](std::uint64_t offset, std::uint64_t size, bool is_binary) {
            interpreter.note_surplus(offset, size, is_binary);
          }};
}

void report_ending(const syntax::Interpreter& interpreter, std::uint64_t offset, Report& report) {
  // Whoever has been told that the file is cut off needs no list of what it lacks.
  const bool is_known_to_be_cut = std::ranges::any_of(report.warnings(), [&](const Warning& warning) {
    return warning.id == rules::short_data.name && warning.offset + 1 >= offset;
  });
  if (is_known_to_be_cut && !report.is_checking()) return;

  const syntax::FrameState& state = interpreter.frame_state();
  // A progression may stop wherever it likes, but only a file without such faults can be taken at its word.
  const bool may_hide_scan = interpreter.may_have_skipped_scan() || report.has_seen_damage();
  if (const std::optional<std::size_t> missing = state.missing_component()) {
    report.add_damage(rules::missing_scan, offset,
                      text("no scan begins component ", state.header().components[*missing].id));
  } else if (!state.is_complete() && !interpreter.saw_eoi()) {
    report.add_damage(rules::missing_scan, offset, "the file ends before its last scans");
  } else if (!state.is_complete() && may_hide_scan) {
    report.add_damage(rules::missing_scan, offset,
                      "the picture lacks scans, which may be in the bytes that were not read");
  }
  if (!interpreter.saw_eoi()) report.add(rules::missing_eoi, offset, "the file has no EOI marker");
}

}  // namespace jfif::codec
