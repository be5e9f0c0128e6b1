// Reads a file for what it says about itself: its faults, and where its bits go.
#include <utility>

#include "base/text.hpp"
#include "codec/file_reader.hpp"

namespace jfif {
namespace codec {
namespace {

/// These have no lanes, which skip over the detail that is wanted here.
constexpr const entropy::Kernels& serial_kernels = entropy::plain_kernels;

/// Unlike a decoder, it goes on after any fault, for as long as there are segments.
class Checker {
 public:
  Checker(Bytes file, Report& report, const Limits& limits)
      : input_(file), report_(report), interpreter_(input_, report, limits) {}

  void run() {
    while (!step()) {
    }
    if (has_scan_) {
      report_ending(interpreter_, input_.offset(), report_);
    } else {
      report_.add(rules::missing_scan, input_.offset(), "the file has no scan that can be read");
    }
    if (const std::size_t rest = input_.peek(1).size(); rest != 0) {
      report_.add(rules::trailing_data, input_.offset(), counted(rest, "byte") + " after EOI");
    }
  }

 private:
  /// Returns whether the file has ended.
  bool step() {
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

  void read_data(const Scan& scan) {
    const bool is_first = !std::exchange(has_scan_, true);
    if (const std::optional<std::string> feature = interpreter_.unsupported_feature()) {
      if (is_first) {
        report_.add(rules::unchecked_data, input_.offset(),
                    "the entropy-coded data of " + *feature + " is not checked");
      }
      return;
    }
    if (is_too_short_) return;
    const entropy::ScanContext context{input_, interpreter_.frame(), serial_kernels, report_, {}};
    if (interpreter_.frame_state().is_progressive()) {
      if (!progressive_) {
        blocks_.resize(interpreter_.frame().block_count());
        progressive_.emplace(blocks_);
      }
      return progressive_->read(context, scan);
    }
    ThreadPool pool(1, 0);
    const auto reader = std::make_unique<entropy::SequentialReader>(context, scan, pool);
    for (std::size_t mcu = 0; mcu < scan.mcu_count();) mcu = reader->prepare(mcu);
  }

  Input input_;
  Report& report_;
  syntax::Interpreter interpreter_;
  std::vector<Block> blocks_;
  std::optional<entropy::ProgressiveReader> progressive_;
  bool has_scan_ = false;
  bool is_too_short_ = false;  // Then the frame's size is not to be believed.
};

}  // namespace
}  // namespace codec

std::vector<Finding> check(Bytes file, const Limits& limits) {
  Report report(Report::Mode::checking);
  try {
    codec::Checker(file, report, limits).run();
  } catch (const Fault& not_jpeg) {
    report.add(not_jpeg);
  }
  return report.findings();
}

BitMap map_bits(Bytes file, const Limits& limits) {
  codec::FileReader reader(Input(file), Report::for_decoding(false), limits, codec::serial_kernels);
  const Frame& frame = reader.frame();
  std::vector<std::uint32_t> block_bits(frame.block_count());
  ThreadPool pool(1, 0);
  reader.read_all(pool, [&](std::size_t block, std::size_t bits) {
    block_bits[block] += static_cast<std::uint32_t>(bits);
  });

  BitMap map{ceil_div(frame.width, 8), ceil_div(frame.height, 8)};
  map.bits.resize(std::size_t{map.columns} * map.rows);
  for (std::size_t c = 0; c < frame.components.size(); ++c) {
    const Sampling sampling = frame.components[c].sampling;
    const float share =
        static_cast<float>(sampling.blocks()) / static_cast<float>(frame.max_sampling.blocks());
    for (std::uint32_t y = 0; y < map.rows; ++y) {
      for (std::uint32_t x = 0; x < map.columns; ++x) {
        const std::size_t block =
            frame.block_index(c, x * sampling.horizontal / frame.max_sampling.horizontal,
                              y * sampling.vertical / frame.max_sampling.vertical);
        map.bits[std::size_t{y} * map.columns + x] += share * static_cast<float>(block_bits[block]);
      }
    }
  }
  return map;
}

}  // namespace jfif
