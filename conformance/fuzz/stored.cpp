// What a file stores, of any process: planes, deep samples, coefficients and tables.
#include "fuzz/choices.hpp"
#include "fuzz/require.hpp"

namespace jfif::fuzz {
namespace {

constexpr Limits few_pixels{.max_pixels = 128 * 128, .max_scans = 16};

template <class Work>
auto unless_refused(Work work) -> std::optional<decltype(work())> try {
  return work();
} catch (const Error&) {
  return std::nullopt;
}

void reshape(Bytes file, int precision, Choices choices) {
  DecodeOptions options{.scale = static_cast<Scale>(1 << choices.below(4)), .limits = few_pixels};
  if (choices.one_in(2))
    options.crop = Rectangle{choices.below(8), choices.below(8), 1 + choices.below(8), 1 + choices.below(8)};
  if (choices.one_in(2)) options.size = Size{1 + choices.below(40), 1 + choices.below(40)};
  unless_refused([&] { return decode_planes(file, options); });
  options.orientation = static_cast<int>(1 + choices.below(8));
  if (choices.one_in(2)) options.format = static_cast<PixelFormat>(choices.below(8));
  if (const auto deep = unless_refused([&] { return decode16(file, options); })) {
    require(std::ranges::max(deep->image.samples) >> precision == 0, "samples fit the precision");
  }
}

void rewrite(Bytes file) {
  Coefficients found;
  const auto copy = [&] {
    return write_coefficients(found = read_coefficients(file, {.limits = few_pixels}));
  };
  if (const auto written = unless_refused(copy)) {
    require(std::ranges::equal(read_coefficients(*written).components, found.components, {},
                               &Coefficients::Component::values, &Coefficients::Component::values),
            "coefficients are written as they are");
  }
}

void run(Bytes file) {
  const DecodeOptions options{.limits = few_pixels};
  unless_refused(
      [&] { return decode_planes(slice(file, file.size() / 2), {.limits = few_pixels, .tables = file}); });
  const auto parts = unless_refused([&] { return abbreviate(file); });
  const auto decoded = unless_refused([&] { return decode_planes(file, options); });
  const auto verdict = unless_refused([&] { return verdict_of(check(file, few_pixels)); });
  if (!decoded) return require(verdict != Verdict::valid || !parts, "a valid picture decodes");
  if (std::ranges::any_of(decoded->warnings, &Warning::is_damage)) {
    require(!verdict || verdict >= Verdict::damaged, "the checker sees the decoder's damage");
  }
  if (parts && verdict == Verdict::valid && decoded->warnings.empty()) {
    require(decode_planes(parts->picture, {.limits = few_pixels, .tables = parts->tables}).planes ==
                decoded->planes,
            "an abbreviated file has the same picture");
  }
  rewrite(file);
  // The choices come from the end, so that a JPEG file is a good input.
  reshape(file, decoded->precision, Choices(file.last(std::min<std::size_t>(file.size(), 16))));
}

}  // namespace
}  // namespace jfif::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  jfif::fuzz::run({data, size});
  return 0;
}
