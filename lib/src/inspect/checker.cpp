// Reads a file for what it says about itself: its faults, and where its bits go.
#include "base/text.hpp"
#include "decode/file_reader.hpp"
#include "metadata/pointers.hpp"
#include "syntax/cut_attachment.hpp"

namespace jfif {
namespace codec {
namespace {

/// Without lanes, which do not tell where each block lies.
Engine serial_engine() {
  static const entropy::Kernels serial = [] {
    entropy::Kernels kernels = *Engine::active().entropy;
    kernels.run_lanes = nullptr;
    return kernels;
  }();
  return {Engine::active().dsp, &serial};
}

void check_attachments(const Contents& contents, std::uint64_t file_size, Report& report) {
  if (const std::optional<Fault> cut = syntax::find_cut_attachment(contents))
    return report.add(*cut, Verdict::damaged);
  const std::size_t listed = metadata::count_listed(contents.metadata);
  const std::size_t found =
      contents.attachments.size() - static_cast<std::size_t>(std::ranges::count(
                                        contents.attachments, Attachment::Kind::padding, &Attachment::kind));
  if (found < listed) {
    report.add(rules::missing_attachment, file_size,
               text("the metadata lists ", counted(listed, "attachment"), ", and the file has ", found));
  }
}

}  // namespace

std::vector<Finding> check(Bytes file, Bytes tables, const Limits& limits, Context& context) {
  FileReader reader(file, Report(Report::Mode::checking), limits, context, tables);
  reader.read_to_end();
  Report& report = reader.report();
  if (reader.offset() == 0) return report.findings();  // It is not JPEG.
  // Only this finding has an offset that depends on the lanes, and so on the CPU.
  if (context.engine.entropy->run_lanes != nullptr &&
      std::ranges::count(report.warnings(), rules::dc_range.name, &Warning::id) != 0) {
    Context serial(serial_engine());
    return check(file, tables, limits, serial);
  }
  const bool saw_eoi = reader.syntax().saw_eoi();
  if (const std::uint64_t end = reader.syntax().picture_end(); end != file.size()) {
    report.add(rules::trailing_data, end,
               counted(file.size() - end, "byte") + (saw_eoi ? " after EOI" : " after the picture"));
  }
  const Contents contents = reader.read_contents();
  if (saw_eoi || !contents.attachments.empty()) check_attachments(contents, file.size(), report);
  return report.findings();
}

}  // namespace codec

std::vector<Finding> check(Bytes file, const Limits& limits) {
  return check_with_tables(file, {}, limits);
}

std::vector<Finding> check_with_tables(Bytes file, Bytes tables, const Limits& limits) {
  codec::Context context;
  return codec::check(file, tables, limits, context);
}

BitMap map_bits(Bytes file, const Limits& limits) {
  return map_bits_with_tables(file, {}, limits);
}

BitMap map_bits_with_tables(Bytes file, Bytes tables, const Limits& limits) {
  codec::Context context(codec::serial_engine());
  codec::FileReader reader(file, Report::for_decoding(false), limits, context, tables);
  const Frame& frame = reader.frame();
  reader.budget().claim(std::uint64_t{frame.block_count()} * (sizeof(std::uint32_t) + sizeof(float)),
                        "the map of bits");
  std::vector<std::uint32_t> block_bits(frame.block_count());
  reader.keep_all(
      [&](std::size_t block, std::size_t bits) { block_bits[block] += static_cast<std::uint32_t>(bits); });
  reader.read_to_end();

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
