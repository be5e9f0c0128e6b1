// Any options, on small pictures: a clear refusal, or a valid file that is the same on every instruction set.
#include <numeric>

#include "encode/encode_settings.hpp"
#include "encode/file_writer.hpp"
#include "fuzz/choices.hpp"
#include "fuzz/require.hpp"

namespace jfif::fuzz {
namespace {

using File = std::vector<std::uint8_t>;

EncodeOptions options_from(Choices& choices) {
  EncodeOptions options{.quality = static_cast<int>(choices.below(102)),
                        .subsampling = static_cast<Subsampling>(choices.below(7)),
                        .gray = choices.one_in(8),
                        .optimize = choices.one_in(4),
                        .tune = static_cast<Tune>(choices.one_in(256) ? choices.below(4) : 0),
                        .restart_interval = static_cast<std::uint16_t>(choices.below(6))};
  options.progressive = choices.one_in(16);
  if (choices.one_in(256)) options.target_size = 16 * choices.below(256);
  if (choices.one_in(256)) options.target_psnr = choices.below(100);
  if (choices.one_in(256)) options.target_ssimulacra2 = choices.below(102);
  if (choices.one_in(16)) options.size = Size{choices.below(24), choices.below(24)};
  if (choices.one_in(16)) options.fit = Size{choices.below(24), choices.below(24)};
  options.quantization_tables.resize(choices.one_in(8) ? choices.below(5) : 0);
  for (QuantizationSteps& steps : options.quantization_tables) {
    steps.fill(static_cast<std::uint16_t>(1 + choices.below(256) * choices.below(256)));
    steps[choices.below(64)] = static_cast<std::uint16_t>(choices.below(256));
  }
  return options;
}

template <class Encode>
std::optional<File> attempt(Isa isa, Encode encode) try {
  codec::Context context(codec::Engine::of(isa));
  File file;
  encode(codec::appending_to(file), context);
  return file;
} catch (const Error&) {
  return std::nullopt;
}

void run(Bytes input) {
  Choices choices(input);
  const EncodeOptions options = options_from(choices);
  // Tuning and targets take a hundred times as long, and reach so much code that most inputs would have them.
  const bool is_slow = codec::is_tuned(options);
  if (is_slow && std::accumulate(input.begin(), input.end(), 0U) % 16 != 0) return;
  const Isa isa = vector_isa(choices.below(3));
  // Wide or tall, and so never large.
  Size size{choices.below(choices.one_in(16) ? 140 : 20), choices.below(20)};
  if (choices.one_in(2)) size = {size.height, size.width};
  const auto format = static_cast<PixelFormat>(choices.below(8));
  const std::size_t row_size = size.width * bytes_per_pixel(format);
  const auto stride = static_cast<std::ptrdiff_t>(row_size + choices.below(3));
  const bool is_bottom_up = choices.one_in(4) && size.height != 0;
  const File pixels =
      choices.filling(size.height == 0 ? 0 : (size.height - 1) * static_cast<std::size_t>(stride) + row_size);
  const ImageView picture{pixels.data() + (is_bottom_up ? pixels.size() - row_size : 0), size.width,
                          size.height, is_bottom_up ? -stride : stride, format};

  const auto encode = [&](const Sink& sink, codec::Context& context) {
    codec::encode(picture, options, sink, context);
  };
  const std::optional<File> file = attempt(isa, encode);
  require(file == attempt(Isa::scalar, encode), "both paths give the same bytes");
  if (!file) return;
  require(file->size() <= max_encoded_size(picture, options), "the file is within its bound");
  require(file->size() <= options.target_size.value_or(SIZE_MAX), "the file is within its target");
  const auto is_violation = [](const Finding& finding) { return finding.severity == Severity::violation; };
  require(std::ranges::none_of(check(*file), is_violation), "the file is valid");
}

}  // namespace
}  // namespace jfif::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  jfif::fuzz::run({data, size});
  return 0;
}
