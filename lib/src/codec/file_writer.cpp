#include "codec/file_writer.hpp"

#include "model/markers.hpp"
#include "syntax/annex_k.hpp"

namespace jfif::codec {
namespace {

std::vector<entropy::TablePair> annex_k_tables(const Frame& frame) {
  std::vector<entropy::TablePair> tables;
  for (unsigned table = 0; table <= entropy::table_for(frame.components.size() - 1); ++table) {
    tables.push_back({syntax::annex_k_codes(false, table == 1), syntax::annex_k_codes(true, table == 1)});
  }
  return tables;
}

}  // namespace

FileWriter::FileWriter(const Frame& frame, std::span<const ZigzagSteps> steps, ColourSpace colour_space,
                       const syntax::Surroundings& surroundings, const entropy::Kernels& kernels,
                       ThreadPool& pool, Sink sink)
    : surroundings_(surroundings), kernels_(kernels), pool_(pool), sink_(std::move(sink)) {
  pending_.reserve(1024);
  index_at_ = syntax::write_preamble(pending_, colour_space, surroundings);
  syntax::write_frame(pending_, frame, steps);
}

entropy::ScanWriter& FileWriter::begin_scan(const Frame& part, BlockSource& source, ScanOptions options,
                                            std::size_t first_component) {
  const std::vector<entropy::TablePair> tables =
      options.optimize ? entropy::count_symbols(part, options.restart_interval, source, kernels_, pool_)
                             .optimal_tables(part)
                       : annex_k_tables(part);
  Scan scan;
  scan.restart_interval = options.restart_interval;
  for (std::size_t c = 0; c < part.components.size(); ++c) {
    const entropy::TablePair& pair = tables[entropy::table_for(c)];
    scan.members.push_back({first_component + c, &pair.dc, &pair.ac});
  }
  syntax::write_scan_header(pending_, scan);
  if (!index_at_) {
    sink_(pending_);
    pending_.clear();
  }
  scan_writer_ = std::make_unique<entropy::ScanWriter>(part, tables, options.restart_interval, kernels_,
                                                       pool_, [this](Bytes bytes) { emit(bytes); });
  return *scan_writer_;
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
