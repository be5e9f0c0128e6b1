#include "encode/frame_writer.hpp"

#include "entropy/write/progressive_writer.hpp"
#include "syntax/annex_k.hpp"

namespace jfif::codec {
namespace {

const HuffmanCodes& annex_k() {
  static const HuffmanCodes codes({{syntax::annex_k_codes(false, false), syntax::annex_k_codes(true, false)},
                                   {syntax::annex_k_codes(false, true), syntax::annex_k_codes(true, true)}});
  return codes;
}

}  // namespace

FrameWriter::FrameWriter(std::vector<std::uint8_t> start, const Frame& frame,
                         std::span<const ZigzagSteps> steps, const Coding& coding, Context& context,
                         Sink sink)
    : coding_(coding), context_(context), sink_(std::move(sink)), pending_(std::move(start)) {
  syntax::write_frame(pending_, frame, steps, coding.style);
}

void FrameWriter::write(const Frame& part, BlockSource& source, std::size_t first_component) {
  if (!is_progressive())
    return begin_scan(part, source, first_component).write(source, {0, part.mcu_count()});
  if (!source.held().empty()) return write_progressive(part, source.held(), first_component);
  write_progressive(part, FrameBlocks(part, source, context_.workspace.pool).blocks(), first_component);
}

entropy::ScanWriter& FrameWriter::begin_scan(const Frame& part, BlockSource& source,
                                             std::size_t first_component) {
  assert(!is_progressive());
  const entropy::Kernels& kernels = *context_.engine.entropy;
  scan_writer_.reset();
  if (coding_.optimize) {
    own_codes_ = std::make_unique<HuffmanCodes>(
        entropy::count_symbols(part, coding_.restart_interval, source, kernels, context_.workspace)
            .optimal_tables(part));
  }
  const HuffmanCodes& codes = coding_.optimize ? *own_codes_ : annex_k();
  Scan scan;
  scan.restart_interval = coding_.restart_interval;
  for (std::size_t c = 0; c < part.components.size(); ++c) {
    const entropy::TablePair& pair = codes.tables[entropy::table_for(c)];
    scan.members.push_back({first_component + c, &pair.dc, &pair.ac});
  }
  write_header(scan);
  return scan_writer_.emplace(part, codes.book, coding_.restart_interval, kernels, context_.workspace,
                              std::ref(sink_));
}

void FrameWriter::write_progressive(const Frame& part, std::span<const Block> blocks,
                                    std::size_t first_component) {
  for (const entropy::CodedScan& coded : entropy::code_progressively(
           {part, blocks, *context_.engine.entropy, context_.workspace.pool}, coding_.restart_interval)) {
    context_.workspace.throw_if_cancelled();
    Scan scan = coded.header();
    for (Scan::Member& member : scan.members) member.component += first_component;
    // The interval stays in force for the later scans.
    if (scan.spectral_start != 0) scan.restart_interval = 0;
    write_header(scan);
    sink_(coded.data);
  }
}

void FrameWriter::write_header(const Scan& scan) {
  syntax::write_scan_header(pending_, scan, coding_.style);
  sink_(pending_);
  pending_.clear();
}

}  // namespace jfif::codec
