// A StreamDecoder and a FrameSplitter that are fed in pieces, against the whole file at once.
#include "fuzz/require.hpp"
#include "support/streams.hpp"

namespace jfif::fuzz {
namespace {

bool has_new_height(const test::Decoding& decoding) {
  return std::ranges::any_of(
      decoding.remarks, [](const std::string& remark) { return remark.starts_with("height-redefined"); });
}

void run(std::span<const std::uint8_t> file) {
  std::mt19937 random(static_cast<std::uint32_t>(file.size()));
  DecodeOptions options{.strict = random() % 8 == 0, .limits = limits};
  options.limits.max_pixels = 256 * 256;
  if (random() % 4 == 0) options.crop = Rectangle{0, 0, 1, 1};
  if (random() % 4 == 0) options.size = Size{20, 30};
  if (random() % 4 == 0) options.orientation = 6;
  const int longest = std::array{1, 16, 1000, 50'000}[random() % 4];

  const test::Decoding whole = test::decoding_of(file, options);
  const test::Decoding streamed = test::streamed_decoding_of(file, options, longest, random);
  // A stream learns late of a DNL segment that corrects the height, and decode() does not always look for
  // one.
  const auto is_about_height = [](const Finding& each) { return each.rule == "height-redefined"; };
  if (streamed != whole) {
    const bool may_differ = (has_new_height(streamed) && !has_new_height(whole)) || whole.pixels.empty() ||
                            streamed.pixels.empty();
    require(may_differ && std::ranges::any_of(check(file, {.max_pixels = UINT64_MAX}), is_about_height),
            "any split decodes alike");
  }
  require(test::frames_of(file, static_cast<std::size_t>(longest)) == test::frames_of(file, SIZE_MAX),
          "any split gives the same frames");
}

}  // namespace
}  // namespace jfif::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  jfif::fuzz::run({data, size});
  return 0;
}
