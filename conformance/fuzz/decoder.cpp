// The decoder against its own serial, scalar path, and the transcoder against the decoder.
#include <random>

#include "fuzz/choices.hpp"
#include "fuzz/require.hpp"

namespace jfif::fuzz {
namespace {

std::optional<Decoded> attempt(Bytes file, const DecodeOptions& options, Isa isa) try {
  codec::Context context(codec::Engine::of(isa));
  return codec::decode(file, options, context);
} catch (const Error&) {
  return std::nullopt;
}

/// A region, a size and a turn that the file's length picks.
void reshape(Bytes file, DecodeOptions options, const Image& whole, bool is_damaged) {
  std::minstd_rand random(static_cast<std::uint32_t>(file.size()));
  const auto below = [&](std::uint32_t end) { return static_cast<std::uint32_t>(random() % end); };
  Rectangle& area = options.crop.emplace(Rectangle{below(whole.width), below(whole.height)});
  area.width = 1 + below(whole.width - area.x);
  area.height = 1 + below(whole.height - area.y);
  const std::optional<Decoded> part = attempt(file, options, active_isa());
  require(part.has_value(), "a region decodes if the whole does");
  const std::size_t size = bytes_per_pixel(whole.format);
  for (std::uint32_t y = 0; y < area.height && !is_damaged; ++y) {
    require(std::ranges::equal(part->image.view().row(y),
                               whole.view().row(area.y + y).subspan(area.x * size, area.width * size)),
            "a region is that part of the whole");
  }
  options.size = {1 + below(70), 1 + below(70)};
  options.draft = below(2) == 0;
  try {
    static_cast<void>(decode_yuv(file, options));
  } catch (const Error& error) {
    require(error.id() == "no-luma", "planes decode if the pixels do");
  }
  options.crop.reset();
  options.orientation = static_cast<int>(1 + below(8));
  require(attempt(file, options, active_isa()).has_value(), "any size and turn decodes");
}

void transcode(Bytes file) {
  const TransformOptions options{.rotation = static_cast<Rotation>(file.size() / 8 % 4),
                                 .trim = true,
                                 .optimize = file.size() % 2 == 0,
                                 .limits = limits,
                                 .progressive = file.size() % 7 == 0};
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

void shrink(Bytes file) try {
  OptimizeOptions options{file.size() % 5 == 0 ? std::optional(true) : std::nullopt, file.size() % 3 == 0,
                          false, limits};
  // Re-encoding takes a hundred times as long.
  if (file.size() % 64 == 1) {
    options.target_ssimulacra2 = 60;
    options.limits.max_pixels = 1 << 15;
  }
  const Optimized optimized = optimize(file, options);
  const std::vector<std::uint8_t>& result = optimized.file;
  require(result.size() < file.size() || std::ranges::equal(result, file),
          "an optimized file is smaller or the same");
  require(optimized.ssimulacra2 || decode(result).image.pixels == decode(file).image.pixels,
          "an optimized file has the same pixels");
} catch (const Error& error) {
  require(error.id() != "not-verified", "an optimized file reads back");
}

void run(Bytes file) {
  const DecodeOptions options{.scale = static_cast<Scale>(file.size() % 8 < 4 ? 1 << file.size() % 8 : 1),
                              .limits = limits};
  const std::optional<Decoded> fast = attempt(file, options, vector_isa(file.size()));
  const std::optional<Decoded> plain = attempt(file, options, Isa::scalar);
  require(fast.has_value() == plain.has_value(), "both paths fail alike");
  if (!fast || !plain) return;
  require(fast->image.pixels == plain->image.pixels, "both paths give the same pixels");
  require_alike(fast->warnings, plain->warnings);
  if (file.size() % 4 == 1) shrink(file);
  reshape(file, options, fast->image, std::ranges::any_of(fast->warnings, &Warning::is_damage));
  transcode(file);
}

}  // namespace
}  // namespace jfif::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  jfif::fuzz::run({data, size});
  return 0;
}
