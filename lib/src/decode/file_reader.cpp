#include "decode/file_reader.hpp"

#include "base/small_decoder.hpp"
#include "base/text.hpp"
#include "dsp/block_smoother.hpp"

namespace jfif::codec {
namespace {

bool needs_16_bits(const syntax::Interpreter& syntax) {
  return syntax.frame_state().header().precision != 8 || syntax.frame_state().is_lossless() ||
         syntax.colour_space() == ColourSpace::unknown;
}

}  // namespace

FileReader::FileReader(Input input, Report report, const Limits& limits, Context& context, Bytes tables)
    : input_(std::move(input)),
      report_(std::move(report)),
      context_(context),
      interpreter_(input_, report_, limits, tables),
      work_(limits) {}

FileReader::FileReader(Bytes file, Report report, const Limits& limits, Context& context, Bytes tables)
    : FileReader(Input(file), std::move(report), limits, context, tables) {
  while (next() == Event::segment) {
  }
}

Event FileReader::next() {
  switch (stage_) {
    case Stage::segments: return read_segment();
    case Stage::before_scan: begin_scan(); [[fallthrough]];
    case Stage::scan: return read_scan();
    case Stage::ended: break;
  }
  return Event::end;
}

Event FileReader::read_segment() try {
  const Event event = interpreter_.next();
  if (event == Event::header) return take_scan_header();
  if (event == Event::end) {
    stage_ = Stage::ended;
    report_ending();
  }
  return event;
} catch (const Fault& fault) {
  return take_fault(fault);
}

Event FileReader::take_scan_header() {
  const bool is_first = !std::exchange(has_header_, true);
  if (!report_.is_checking()) {
    if (is_first) refuse_unsupported();
    stage_ = Stage::before_scan;
  } else if (const std::optional<std::string> feature = interpreter_.unsupported_feature()) {
    if (is_first) {
      report_.add(
          {rules::unchecked_data, offset(), "the entropy-coded data of " + *feature + " is not checked"},
          Verdict::unchecked);
    }
  } else if (!is_too_short_) {
    stage_ = Stage::before_scan;
  }
  return is_first ? Event::header : Event::segment;
}

Event FileReader::take_fault(const Fault& fault) {
  // A further scan after damage may be the true one, where a stretch of the file is repeated.
  const bool is_repeated = &fault.rule() == &rules::scan_header && report_.has_seen_damage();
  const bool is_harmless = has_header_ && interpreter_.frame_state().is_complete() && !is_repeated;
  if (report_.is_checking()) {
    report_.add(fault, is_harmless ? Verdict::valid : has_header_ ? Verdict::damaged : Verdict::unreadable);
    is_too_short_ = is_too_short_ || fault.code() == ErrorCode::truncated;
    if (fault.code() != ErrorCode::not_jpeg) return Event::segment;
  } else {
    if (!has_header_) refuse_unsupported();
    if (!has_header_ || report_.is_strict()) throw Fault(fault);
    report_.add(fault, is_harmless ? RowRange{} : RowRange{0, frame().height});
  }
  stage_ = Stage::ended;
  return Event::end;
}

// A kind of file that we cannot decode anyway is best named as such, whatever else is wrong with it.
void FileReader::refuse_unsupported() const {
  if (const std::optional<std::string> feature = interpreter_.unsupported_feature()) {
    throw Error(ErrorCode::unsupported, *feature + " is not supported",
                interpreter_.has_frame() ? interpreter_.frame_state().offset() : 0);
  }
  if (is_small_decoder && (needs_16_bits(interpreter_) || interpreter_.frame_state().is_arithmetic())) {
    throw Error(ErrorCode::unsupported,
                "an arithmetic-coded, 12-bit or lossless file, or one of unknown colours, needs \"jfif\" in "
                "place of \"jfif/decode\"",
                interpreter_.frame_state().offset(), "needs-full-decoder");
  }
}

void FileReader::report_ending() {
  if (!has_header_) {
    if (interpreter_.has_only_tables()) {
      constexpr const char* message =
          "the file holds only tables before its EOI, for abbreviated pictures to be read with";
      if (report_.is_checking()) return report_.add(rules::only_tables, 0, message);
      throw Fault(rules::missing_scan, offset(), message);
    }
    if (report_.is_checking()) {
      return report_.add({rules::missing_scan, offset(), "the file has no scan that can be read"},
                         Verdict::unreadable);
    }
    if (interpreter_.saw_eoi()) throw Fault(rules::missing_scan, offset(), "the file holds no picture");
    throw Fault(rules::missing_scan, offset(), "the file is cut off before the picture begins",
                ErrorCode::truncated);
  }
  // Whoever has been told that the file is cut off needs no list of what it lacks.
  const bool is_known_to_be_cut = std::ranges::any_of(warnings(), [&](const Warning& warning) {
    return warning.id == rules::short_data.name && warning.offset + 1 >= offset();
  });
  if (is_known_to_be_cut && !report_.is_checking()) return;

  const syntax::FrameState& state = interpreter_.frame_state();
  // A progression may stop wherever it likes, but only a file without such faults can be taken at its word.
  const bool may_hide_scan = interpreter_.may_have_skipped_scan() || report_.has_seen_damage();
  if (const std::optional<std::size_t> missing = state.missing_component()) {
    report_.add_damage(rules::missing_scan, offset(),
                       text("no scan begins component ", state.header().components[*missing].id));
  } else if (!state.is_complete() && !interpreter_.saw_eoi()) {
    report_.add_damage(rules::missing_scan, offset(), "the file ends before its last scans");
  } else if (!state.is_complete() && may_hide_scan) {
    report_.add_damage(rules::missing_scan, offset(),
                       "the picture lacks scans, which may be in the bytes that were not read");
  }
  if (interpreter_.saw_eoi()) return;
  if (interpreter_.unsupported_feature()) {
    return report_.add({rules::missing_eoi, offset(), "the file has no EOI marker, and is probably cut off"},
                       Verdict::damaged);
  }
  report_.add(rules::missing_eoi, offset(), "the file has no EOI marker");
}

bool FileReader::is_deep() const {
  return !is_small_decoder && needs_16_bits(interpreter_);
}

bool FileReader::streams_blocks() const {
  return !is_kept() && has_one_scan() && !is_deep();
}

bool FileReader::has_one_scan() const {
  return !interpreter_.scan().is_arithmetic && interpreter_.scan().is_whole_frame(frame());
}

std::size_t FileReader::reach() {
  return static_cast<std::size_t>(std::min<std::uint64_t>(budget().left() / 4, entropy::longest_reach));
}

void FileReader::want(const dsp::PlaneLayout& layout) {
  const std::uint32_t margin = interpreter_.frame_state().is_progressive() ? dsp::BlockSmoother::reach : 0;
  report_.watch({(layout.mcus.y - std::min(layout.mcus.y, margin)) * frame().mcu_height(),
                 (layout.mcu_rows() + margin) * frame().mcu_height()});
  mcu_rows_wanted_ = layout.mcu_rows() + (streams_blocks() ? 0 : dsp::BlockSmoother::reach);
  if (!streams_blocks()) keep_all();
}

BlockSource& FileReader::blocks() {
  if (kept_) return kept_->blocks();
  begin_scan();
  return *stream_;
}

BlockSource& FileReader::smoothed_blocks() {
  const std::vector<ZigzagSteps>& steps = interpreter_.frame_state().steps();
  if (!kept_ || !dsp::BlockSmoother::is_needed(steps, pending_bits_)) return blocks();
  smoother_ = std::make_unique<dsp::BlockSmoother>(frame(), kept_->blocks(), steps, pending_bits_);
  return *smoother_;
}

dsp::BlocksToPlanes FileReader::planes(const dsp::PlaneLayout& layout) {
  return {
      frame(),           interpreter_.frame_state().steps(), layout, smoothed_blocks(), *context_.engine.dsp,
      context_.workspace};
}

void FileReader::read_to_end() {
  assert(input_.is_closed());
  while (next() != Event::end) {
  }
}

FrameBlocks& FileReader::read_all() {
  keep_all();
  read_to_end();
  return kept_->blocks();
}

void FileReader::keep_all(std::function<void(std::size_t, std::size_t)> count_bits) {
  count_bits_ = std::move(count_bits);
  kept_.emplace(frame(), interpreter_.frame_state().marker(), precision(), has_one_scan(), budget(),
                context_);
}

entropy::ScanContext FileReader::scan_context() {
  const Scan& scan = interpreter_.scan();
  entropy::ScanContext context{
      .input = input_,
      .frame = frame(),
      .kernels = *context_.engine.entropy,
      .report = report_,
      .workspace = context_.workspace,
      .lane_sizes = context_.lane_sizes,
      .reach = reach(),
      // A later scan's tables or header may be lost in what follows this one's data, which shows only at its
      // end.
      .mcu_rows_wanted = scan.completes_frame && !scan.is_arithmetic ? mcu_rows_wanted_ : UINT32_MAX,
      .note_surplus = [this](std::uint64_t offset, std::uint64_t size,
                             bool is_binary) { interpreter_.note_surplus(offset, size, is_binary); },
      .work = &work_};
  if (scan.predictor != 0) {
    context.count_bits = count_bits_;
  } else if (count_bits_) {
    context.count_bits = [this, order = ScanOrder(frame(), scan)](std::size_t block, std::size_t bits) {
      count_bits_(order[block], bits);
    };
  }
  return context;
}

void FileReader::begin_scan() {
  assert(stage_ == Stage::before_scan);
  stage_ = Stage::scan;
  const Scan& scan = interpreter_.scan();
  // Only the sequential Huffman reader can check a scan with nowhere to put it.
  const bool needs_room =
      interpreter_.frame_state().is_progressive() || scan.is_arithmetic || scan.predictor != 0;
  if (needs_room && !is_kept()) keep_all();
  if (is_kept()) {
    adding_ = kept_->add(scan_context(), scan);
  } else {
    const entropy::ScanTables tables = context_.tables_for(scan, input_);
    stream_ = std::make_unique<entropy::SequentialReader>(scan_context(), scan, tables);
  }
}

Event FileReader::read_scan() {
  if (is_kept() ? !adding_.resume() : !stream_->pass_wanted()) return Event::input_needed;
  if (is_kept()) {
    adding_ = {};
    pending_bits_ = interpreter_.frame_state().pending_bits();
  }
  ++scans_read_;
  stage_ = !is_kept() && mcu_rows_wanted_ < frame().mcus_down ? Stage::ended : Stage::segments;
  return Event::scan;
}

}  // namespace jfif::codec
