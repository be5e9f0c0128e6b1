#include "inspect/file_walker.hpp"

#include <utility>

namespace jfif::codec {

void FileWalker::run() {
  while (!read_next_scan()) {
  }
  if (has_scan_) {
    report_ending(interpreter_, input_.offset(), report_);
  } else {
    report_.add(rules::missing_scan, input_.offset(), "the file has no scan that can be read");
  }
}

bool FileWalker::read_next_scan() {
  try {
    const std::optional<Scan> scan = interpreter_.next_scan();
    if (scan) read_data(*scan);
    return !scan;
  } catch (const Fault& fault) {
    report_.add(fault);
    is_too_short_ = is_too_short_ || fault.code() == ErrorCode::truncated;
    return false;
  }
}

void FileWalker::read_data(const Scan& scan) {
  const bool is_first = !std::exchange(has_scan_, true);
  if (const std::optional<std::string> feature = interpreter_.unsupported_feature()) {
    if (is_first) {
      report_.add(rules::unchecked_data, input_.offset(),
                  "the entropy-coded data of " + *feature + " is not checked");
    }
    return;
  }
  if (is_too_short_) return;
  const entropy::ScanContext context = scan_context(input_, interpreter_, context_, report_);
  if (interpreter_.frame_state().is_progressive()) {
    if (!progressive_) {
      const Frame& frame = interpreter_.frame();
      entropy::ProgressiveReader::claim_memory(interpreter_.budget(), frame.block_count());
      progressive_.emplace(blocks_.emplace(frame, Coefficients::Start::zeros).blocks());
    }
    return progressive_->read(context, scan);
  }
  entropy::SequentialReader(context, scan, context_.tables_for(scan)).pass_wanted();
}

}  // namespace jfif::codec
