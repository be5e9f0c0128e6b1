#include "codec/file_writer.hpp"

#include "model/markers.hpp"
#include "syntax/annex_k.hpp"

namespace jfif::codec {
namespace {

const HuffmanCodes& annex_k() {
  static const HuffmanCodes codes({{syntax::annex_k_codes(false, false), syntax::annex_k_codes(true, false)},
                                   {syntax::annex_k_codes(false, true), syntax::annex_k_codes(true, true)}});
  return codes;
}

}  // namespace

FileWriter::FileWriter(const Frame& frame, std::span<const ZigzagSteps> steps, ColourSpace colour_space,
                       const syntax::Surroundings& surroundings, Context& context, Sink sink)
    : surroundings_(surroundings), context_(context), sink_(std::move(sink)) {
  pending_.reserve(1024);
  index_at_ = syntax::write_preamble(pending_, colour_space, surroundings);
  syntax::write_frame(pending_, frame, steps);
}

entropy::ScanWriter& FileWriter::begin_scan(const Frame& part, BlockSource& source, ScanOptions options,
                                            std::size_t first_component) {
  const entropy::Kernels& kernels = *context_.engine.entropy;
  scan_writer_.reset();
  if (options.optimize) {
    own_codes_ = std::make_unique<HuffmanCodes>(
        entropy::count_symbols(part, options.restart_interval, source, kernels, context_.workspace)
            .optimal_tables(part));
  }
  const HuffmanCodes& codes = options.optimize ? *own_codes_ : annex_k();
  Scan scan;
  scan.restart_interval = options.restart_interval;
  for (std::size_t c = 0; c < part.components.size(); ++c) {
    const entropy::TablePair& pair = codes.tables[entropy::table_for(c)];
    scan.members.push_back({first_component + c, &pair.dc, &pair.ac});
  }
  syntax::write_scan_header(pending_, scan);
  if (!index_at_) {
    sink_(pending_);
    pending_.clear();
  }
  return scan_writer_.emplace(part, codes.book, options.restart_interval, kernels, context_.workspace,
                              [this](Bytes bytes) { emit(bytes); });
}

void FileWriter::emit(Bytes bytes) {
  index_at_ ? append(pending_, bytes) : sink_(bytes);
}

void FileWriter::finish() {
  emit(std::array<std::uint8_t, 2>{0xFF, marker::eoi});
  if (index_at_) {
    syntax::complete_index(pending_, *index_at_, surroundings_);
    sink_(pending_);
  }
  for (const Attachment& attachment : surroundings_.attachments) {
    if (!attachment.bytes.empty()) sink_(attachment.bytes);
  }
}

}  // namespace jfif::codec
