#include "encode/encode_settings.hpp"

#include <cmath>

#include "base/text.hpp"
#include "context/arguments.hpp"
#include "encode/encode_memory.hpp"
#include "encode/target.hpp"
#include "metric/ssimulacra2.hpp"
#include "model/subsampling.hpp"
#include "syntax/annex_k.hpp"

namespace jfif::codec {

namespace {

void require_valid_options(const EncodeOptions& options) {
  require(std::ranges::count(options.attachments, 1U, &Attachment::index_number) == 0,
          "number 1 in an MPF index is the main picture's");
  require(options.quality >= 1 && options.quality <= 100, "the quality must be 1 to 100");
  require(options.subsampling <= Subsampling::automatic, "the subsampling is unknown");
  require(options.tune <= Tune::visual, "the tuning is unknown");
  const std::array targets{options.target_size.has_value(), options.target_psnr.has_value(),
                           options.target_ssimulacra2.has_value()};
  require(std::ranges::count(targets, true) <= 1,
          "there can be only one target: a size, a PSNR or a SSIMULACRA 2 score");
  require_valid_score(options.target_ssimulacra2);
  require(!options.target_psnr || (std::isfinite(*options.target_psnr) && *options.target_psnr > 0),
          "the PSNR target must be a positive number");
  require(options.quantization_tables.size() <= 3, "there can be at most three quantization tables");
  require(options.quantization_tables.empty() || options.tune == Tune::none,
          "tuning makes its own quantization tables");
  for (const QuantizationSteps& steps : options.quantization_tables) {
    require(std::ranges::min(steps) != 0, "a quantization step is zero");
  }
}

}  // namespace

Shape::Shape(Size source, PixelFormat format, const EncodeOptions& options)
    : components(format == PixelFormat::cmyk                   ? 4
                 : format == PixelFormat::gray || options.gray ? 1
                                                               : 3),
      subsampling(options.subsampling) {
  require_valid(format);
  require(source.width != 0 && source.height != 0, "the picture has no pixels");
  size = resized(source, options.size, options.fit);
  if (std::max(size.width, size.height) > max_side) {
    throw Error(ErrorCode::invalid_argument,
                text("the picture is ", spell(size),
                     ", and libjpeg-based viewers cannot open a side of over ", max_side));
  }
  constexpr std::uint32_t longest_to_resize = 1 << 20;
  require(std::max(source.width, source.height) <= longest_to_resize,
          "a side of over 1048576 cannot be resized");
  require(components != 4 || (!options.gray && options.tune == Tune::none),
          "CMYK pixels can be neither tuned nor made gray");
  require_valid_options(options);
  require_memory_to_encode(source, size, format, options);
  if (!options.target_ssimulacra2) return;
  require(components != 4, "SSIMULACRA 2 is not defined for CMYK pixels");
  if (!metric::is_measurable(size)) {
    throw Error(ErrorCode::invalid_argument,
                text("the picture is ", spell(size), ", and SSIMULACRA 2 needs at least 8x8"), 0,
                "too-small-to-score");
  }
}

Frame Shape::frame(Subsampling other) const {
  const Sampling luma = luma_sampling(other);
  const std::array<Sampling, max_components> samplings{luma, {}, {}, luma};
  return {size.width, size.height, std::span(samplings).first(components)};
}

ColourSpace colour_space_of(const Frame& frame) {
  if (frame.components.size() == 4) return ColourSpace::ycck;
  return frame.components.size() == 1 ? ColourSpace::gray : ColourSpace::ycbcr;
}

std::vector<QuantizationSteps> base_tables(const Frame& frame, const EncodeOptions& options) {
  const std::vector<QuantizationSteps>& given = options.quantization_tables;
  std::vector<QuantizationSteps> tables(frame.components.size());
  for (std::size_t c = 0; c < tables.size(); ++c) {
    const std::size_t role = c % 3;  // Black is detailed like luma.
    tables[c] = given.empty() ? syntax::annex_k_steps(role != 0) : given[std::min(role, given.size() - 1)];
  }
  return tables;
}

std::vector<ZigzagSteps> scaled_tables(const Frame& frame, const EncodeOptions& options) {
  std::vector<ZigzagSteps> tables = base_tables(frame, options);
  for (auto& steps : tables) {
    steps = to_zigzag(syntax::scaled_steps(steps, syntax::quality_percentage(options.quality)));
  }
  return tables;
}

}  // namespace jfif::codec
