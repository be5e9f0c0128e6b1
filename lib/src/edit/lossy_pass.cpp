#include "edit/lossy_pass.hpp"

#include "encode/encode_memory.hpp"
#include "encode/frame_writer.hpp"
#include "metric/ssimulacra2.hpp"
#include "syntax/file_parts.hpp"

namespace jfif::codec {

const char* LossyPass::obstacle(const syntax::Interpreter& syntax) {
  const Size size{syntax.frame().width, syntax.frame().height};
  if (syntax.metadata().layout().is_reencoded) return "it has been before, and the losses would add up";
  // The encoder writes neither RGB nor CMYK, and the file's headers and profile are kept as they are.
  if (syntax.colour_space() != ColourSpace::gray && syntax.colour_space() != ColourSpace::ycbcr) {
    return "its colours are stored as RGB, CMYK or YCCK";
  }
  if (!metric::has_all_scales(size))
    return "it has a side under 113 pixels, too small for its score to be trusted";
  if (std::max(size.width, size.height) > max_side) return "it has a side of over 65500 pixels";
  return nullptr;
}

LossyPass::LossyPass(Bytes file, FileReader& reader, const OptimizeOptions& options, Context& context)
    : context_(context),
      decoding_{.limits = options.limits,
                .threads = options.threads,
                .cancellation = options.cancellation,
                .pool = options.pool} {
  decoding_.limits.max_memory_bytes = reader.budget().left();
  reader.budget().claim(reader.frame().pixels() * reader.frame().components.size() * bytes_per_scored_sample,
                        "re-encoding");
  pixels_ = decode(file, decoding_, context).image;
  // Those were for the input. The result may have more scans, and has the mark.
  decoding_.limits.max_scans = UINT32_MAX;
  decoding_.limits.max_metadata_bytes = SIZE_MAX;
}

std::vector<std::uint8_t> LossyPass::frame_for(double score, bool progressive) {
  const EncodeOptions options{.subsampling = Subsampling::automatic,
                              .threads = decoding_.threads,
                              .progressive = progressive,
                              .target_ssimulacra2 = score,
                              .cancellation = decoding_.cancellation,
                              .pool = decoding_.pool};
  std::vector<std::uint8_t> file;
  try {
    encode(pixels_.view(), options, appending_to(file), context_);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::unreachable_target) throw;
    return {};
  }
  return syntax::FileParts(file, file.size(), {}).frame;
}

double LossyPass::verify(Bytes file, double least) {
  const Decoded again = decode(file, decoding_, context_);
  const Image& image = again.image;
  const bool is_sound = std::ranges::none_of(again.warnings, &Warning::is_damage) &&
                        image.width == pixels_.width && image.height == pixels_.height &&
                        image.format == pixels_.format;
  const std::optional<double> score =
      is_sound ? ssimulacra2(pixels_.view(), image.view(), Execution::of(decoding_), context_) : std::nullopt;
  if (score >= least) return *score;
  throw Error(ErrorCode::unreachable_target, "the re-encoded file does not read back with its score", 0,
              "not-verified");
}

}  // namespace jfif::codec
