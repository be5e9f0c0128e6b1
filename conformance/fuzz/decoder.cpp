// The decoder against its own serial, scalar path, and the transcoder against the decoder.
#include "codec/engine.hpp"
#include "fuzz/require.hpp"

namespace jfif::fuzz {
namespace {

std::optional<Decoded> attempt(Bytes file, Scale scale, Isa isa) try {
  return codec::decode(file, {.scale = scale, .limits = limits}, codec::Engine::of(isa));
} catch (const Error&) {
  return std::nullopt;
}

void transcode(Bytes file) {
  const TransformOptions options{.rotation = static_cast<Rotation>(file.size() / 8 % 4),
                                 .trim = true,
                                 .optimize = file.size() % 2 == 0,
                                 .limits = limits};
  std::vector<std::uint8_t> result;
  try {
    result = transform(file, options).file;
  } catch (const Error&) {
    return;
  }
  const std::vector<Warning> warnings = decode(result).warnings;
  // Blocks that were read from zeros are written as zeros again, and are rightly known for what they are.
  const auto is_new_damage = [](const Warning& each) { return each.is_damage() && each.id != "zeroed-data"; };
  require(std::ranges::none_of(warnings, is_new_damage), "a transformed file is whole");
}

void run(Bytes file) {
  const std::vector<Isa> isas = supported_isas();
  const auto scale = static_cast<Scale>(file.size() % 8 < 4 ? 1 << file.size() % 8 : 1);
  const std::optional<Decoded> fast =
      attempt(file, scale, isas[isas.size() - 1 - file.size() % std::max<std::size_t>(isas.size() - 1, 1)]);
  const std::optional<Decoded> plain = attempt(file, scale, Isa::scalar);
  require(fast.has_value() == plain.has_value(), "both paths fail alike");
  if (!fast || !plain) return;
  require(fast->image.pixels == plain->image.pixels, "both paths give the same pixels");
  require(std::ranges::equal(fast->warnings, plain->warnings, {}, &Warning::message, &Warning::message),
          "both paths warn alike");
  transcode(file);
}

}  // namespace
}  // namespace jfif::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  jfif::fuzz::run({data, size});
  return 0;
}
