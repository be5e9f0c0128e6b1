// Several threads against one. The public functions would give so small a picture only one, so this drives
// the stages itself.
#include "decode/file_reader.hpp"
#include "dsp/planes_to_pixels.hpp"
#include "encode/plain_encoder.hpp"
#include "fuzz/choices.hpp"
#include "fuzz/require.hpp"

namespace jfif::fuzz {
namespace {

using File = std::vector<std::uint8_t>;

/// The same one each time, so that its threads and buffers meet one picture after another.
codec::Context& context_for(unsigned workers) {
  static std::array<codec::Context, 2> contexts;
  codec::Context& context = contexts[workers == 1 ? 0 : 1];
  context.lane_sizes = short_lanes;
  context.workspace.begin({workers}, UINT32_MAX);
  return context;
}

constexpr Limits limits{.max_pixels = 256 * 320, .max_scans = 12};

/// Of the top rows, so many sixteenths of them.
Decoded decode_on(unsigned workers, Bytes file, std::uint32_t sixteenths, std::uint32_t rows_at_once) {
  codec::Context& context = context_for(workers);
  codec::FileReader reader(file, Report::for_decoding(false), limits, context);
  if (reader.is_deep()) throw Error(ErrorCode::unsupported, "these stages take only 8-bit blocks");
  const Frame& frame = reader.frame();
  Image image(frame.width, ceil_div(frame.height * sixteenths, 16), PixelFormat::rgb);
  const dsp::PlaneLayout layout(frame, Scale::full, {0, 0, image.width, image.height},
                                dsp::PlaneLayout::Use::pixels);
  reader.want(layout);
  if (!reader.streams_blocks()) reader.read_to_end();
  dsp::BlocksToPlanes planes = reader.planes(layout);
  dsp::PlanesToPixels pixels(planes, reader.syntax().colour_space(), *context.engine.dsp, context.workspace);
  for (std::uint32_t y = 0; y < image.height; y += rows_at_once) {
    pixels.read(rows_of(image.view(), y, std::min(rows_at_once, image.height - y)));
  }
  reader.read_to_end();
  return {.image = std::move(image), .warnings = reader.warnings()};
}

/// As lossless edits read them.
File coefficients_on(unsigned workers, Bytes file) try {
  codec::FileReader reader(file, Report::for_decoding(false), limits, context_for(workers));
  if (reader.syntax().frame_state().is_lossless()) return {};
  const std::span blocks = reader.read_all().blocks();
  File bytes(blocks.size_bytes());
  std::memcpy(bytes.data(), blocks.data(), bytes.size());
  return bytes;
} catch (const Error&) {
  return {};
}

File encode_on(unsigned workers, const ImageView& picture, const EncodeOptions& options) {
  codec::Context& context = context_for(workers);
  const dsp::PixelsToPlanes planes(*context.engine.dsp, picture);
  File file;
  codec::PlainEncoder encoder({{picture.width, picture.height}, picture.format, options}, planes, options,
                              codec::appending_to(file), context);
  encoder.write(picture.height);
  encoder.finish();
  return file;
}

void run(Bytes input) {
  // The choices come from the end, so that a JPEG file is a good input.
  Choices choices(input.last(std::min<std::size_t>(input.size(), 12)));
  const unsigned workers = 2 + choices.below(3);
  const std::uint32_t rows_at_once = 1U << choices.below(16);
  const EncodeOptions options{.quality = 1 + static_cast<int>(choices.below(100)),
                              .subsampling = Subsampling::s444,
                              .optimize = choices.one_in(4),
                              .restart_interval = static_cast<std::uint16_t>(choices.below(256))};
  const bool encodes = choices.one_in(4);
  const std::uint32_t sixteenths = std::min(1 + choices.below(32), 16U);
  if (choices.one_in(3)) {
    return require(coefficients_on(workers, input) == coefficients_on(1, input),
                   "threads give the same blocks");
  }
  std::optional<Decoded> alone;
  try {
    alone = decode_on(1, input, sixteenths, UINT16_MAX);
  } catch (const Error&) {
    return;
  }
  const Decoded together = decode_on(workers, input, sixteenths, rows_at_once);
  require(together.image.pixels == alone->image.pixels, "threads give the same pixels");
  require_alike(together.warnings, alone->warnings);
  const ImageView picture = std::as_const(alone->image).view();
  if (!encodes || std::max(picture.width, picture.height) > max_side) return;
  require(encode_on(workers, picture, options) == encode_on(1, picture, options),
          "threads give the same bytes");
}

}  // namespace
}  // namespace jfif::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  jfif::fuzz::run({data, size});
  return 0;
}
