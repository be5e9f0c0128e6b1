// The segment and metadata parsers, the checker, and all that jfif-dump makes of them.
#include "fuzz/require.hpp"
#include "report/inspection.hpp"

namespace jfif::fuzz {
namespace {

void run(extras::Bytes file) try {
  const extras::Inspection inspection("name", file, {.limits = limits});
  std::uint64_t offset = 0;
  for (const extras::Part& part : inspection.parts) {
    require(part.segment.offset == offset, "parts follow each other");
    offset += part.size();
  }
  require(offset == file.size(), "every byte is accounted for");
  require(summarize_exif(stripped(turned_upright(inspection.contents.metadata, 2, 3)).exif)
              .value_or(ExifSummary{})
              .thumbnail.empty(),
          "stripping leaves no thumbnail");

  const extras::Report report("name", file, {.check = true, .limits = limits});
  require(report.text({true, true, false}).find('\033') == std::string::npos, "the text has no escapes");
  require(std::ranges::all_of(report.json(), [](char byte) { return byte > 0 && byte < 127; }),
          "the JSON is ASCII");
  static_cast<void>(report.extracts());
  // Last, since the lower limit may end the run.
  require(extras::Report("name", file, {.check = true, .limits = {.max_pixels = 1 << 14}})
                  .html()
                  .find("<script") == std::string::npos,
          "the page has no script");
} catch (const Error&) {  // A clear error is a right answer.
}

}  // namespace
}  // namespace jfif::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  jfif::fuzz::run({data, size});
  return 0;
}
