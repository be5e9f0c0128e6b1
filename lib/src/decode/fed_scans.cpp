#include "decode/fed_scans.hpp"

#include "context/arguments.hpp"
#include "context/scan_plans.hpp"

namespace jfif::codec {

FedScans::FedScans(std::uint8_t marker, const FrameHeader& header, bool keeps, Input& input, Context& context)
    : frame(checked_frame(marker, header)),
      precision(header.precision),
      is_lossless(marker::is_lossless(marker)),
      marker_(marker),
      keeps_(keeps),
      input_(input),
      context_(context) {
  pending.fill(nothing_begun);
  earlier_pending.fill(nothing_begun);
  context.workspace.begin({}, frame.pixels());
}

void FedScans::begin(ScanPlan given) {
  require(!is_streamed(), "a frame that is streamed has only one scan");
  const bool is_first = !kept;
  adding_ = {};
  log.cursor = nullptr;
  log.ran_out_at.reset();
  input_.skip(input_.bytes().size());
  if (!is_first) stage_ = Stage::ended;
  plan_ = std::move(given);
  scan_ = checked_scan(plan_, frame, marker_, precision);
  require(!plan_.tables.empty() || scan_.is_arithmetic || (!scan_.codes_runs() && !scan_.codes_differences()),
          "a scan lacks its Huffman tables");
  if (is_first && (keeps_ || is_deep() || scan_.is_arithmetic || !scan_.is_whole_frame(frame))) {
    MemoryBudget budget(without_limits);
    kept.emplace(frame, marker_, precision, false, budget, context_);
  }
  // libjpeg-turbo forgets what was open before the first scan, once there is a second.
  if (++count_ == 2) {
    for (std::size_t c = 0; c < max_components; ++c) {
      if (pending[c] != nothing_begun) earlier_pending[c] = {};
    }
  }
  for (const Scan::Member& member : scan_.members) {
    PendingBits& bits = pending[member.component];
    earlier_pending[member.component] = bits;
    std::fill(&bits[scan_.spectral_start], &bits[scan_.spectral_end] + 1,
              static_cast<std::int8_t>(scan_.approximation_low));
  }
  stage_ = Stage::begun;
}

bool FedScans::read() {
  require(stage_ != Stage::no_scan, "no scan has begun");
  if (stage_ == Stage::ended) return true;
  if (kept && std::exchange(stage_, Stage::reading) == Stage::begun)
    adding_ = kept->add(scan_context(), scan_);
  if (kept ? adding_.resume() : stream().pass_wanted()) stage_ = Stage::ended;
  return stage_ == Stage::ended;
}

BlockSource& FedScans::blocks() {
  require(stage_ != Stage::no_scan && !is_lossless, "there are no blocks");
  return kept ? static_cast<BlockSource&>(kept->blocks()) : stream();
}

std::uint32_t FedScans::mcu_rows_read() const {
  if (stage_ == Stage::ended)
    return is_lossless ? ceil_div(frame.height, frame.max_sampling.vertical) : frame.mcus_down;
  return log.cursor != nullptr ? log.cursor->frame_row() : 0;
}

entropy::ScanContext FedScans::scan_context() {
  return {.input = input_,
          .frame = frame,
          .kernels = *context_.engine.entropy,
          .report = report_,
          .workspace = context_.workspace,
          .lane_sizes = context_.lane_sizes,
          .work = &work_,
          .log = &log};
}

entropy::SequentialReader& FedScans::stream() {
  if (!stream_) stream_.emplace(scan_context(), scan_, context_.tables_for(scan_, input_));
  return *stream_;
}

}  // namespace jfif::codec
