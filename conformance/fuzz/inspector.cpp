// The segment and metadata parsers, the checker, and all that jfif-dump makes of them.
#include "dump/reports.hpp"
#include "fuzz/require.hpp"

namespace jfif::fuzz {
namespace {

void run(cli::Bytes file) try {
  cli::Survey survey("name", file, limits);
  std::uint64_t offset = 0;
  for (const cli::Part& part : survey.parts) {
    require(part.segment.offset == offset, "parts follow each other");
    offset += part.size();
  }
  require(offset == file.size(), "every byte is accounted for");
  require(summarize_exif(stripped(turned_upright(survey.contents.metadata, 2, 3)).exif)
              .value_or(ExifSummary{})
              .thumbnail.empty(),
          "stripping leaves no thumbnail");

  survey.findings = check(file, limits);
  require(cli::text_report(survey, {true, true, false}).find('\033') == std::string::npos,
          "the text has no escapes");
  require(std::ranges::all_of(cli::json_report(survey), [](char byte) { return byte > 0 && byte < 127; }),
          "the JSON is ASCII");
  require(cli::html_report(survey, {.max_pixels = 1 << 14}).find("<script") == std::string::npos,
          "the page has no script");
  cli::extracts_of(survey);
} catch (const Error&) {  // A clear error is a right answer.
}

}  // namespace
}  // namespace jfif::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  jfif::fuzz::run({data, size});
  return 0;
}
