#include "decode/file_reader.hpp"

namespace jfif {

Contents read_contents(Bytes file, const Limits& limits) {
  Report report(Report::Mode::lenient);
  Input input(file);
  // Segments are only passed over, so the picture may be as large as it likes.
  syntax::Interpreter interpreter(
      input, report, {UINT64_MAX, UINT32_MAX, limits.max_metadata_bytes, limits.max_memory_bytes});
  Contents contents = interpreter.read_contents().value();
  if (interpreter.saw_eoi()) return contents;

  // Without EOI, only the blocks can tell where the picture ends.
  codec::Context context;
  try {
    codec::FileReader reader(file, Report(Report::Mode::checking), limits, context);
    reader.read_to_end();
    return reader.read_contents();
  } catch (const Error&) {
    return contents;
  }
}

}  // namespace jfif
