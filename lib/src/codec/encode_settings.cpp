#include "codec/encode_settings.hpp"

#include <cmath>

#include "base/text.hpp"
#include "codec/arguments.hpp"
#include "syntax/annex_k.hpp"

namespace jfif::codec {

void require_encodable(const ImageView& shape, const EncodeOptions& options) {
  require_valid(shape.format);
  require(shape.format != PixelFormat::cmyk, "CMYK pixels cannot be encoded");
  require(std::ranges::count(options.attachments, 1U, &Attachment::index_number) == 0,
          "number 1 in an MPF index is the main picture's");
  require(shape.width != 0 && shape.height != 0, "the picture has no pixels");
  if (std::max(shape.width, shape.height) > max_side) {
    throw Error(ErrorCode::invalid_argument,
                text("the picture is ", shape.width, "x", shape.height,
                     ", and libjpeg-based viewers cannot open a side of over ", max_side));
  }
  require(options.quality >= 1 && options.quality <= 100, "the quality must be 1 to 100");
  require(options.subsampling <= Subsampling::automatic, "the subsampling is unknown");
  require(options.tune <= Tune::visual, "the tuning is unknown");
  require(!options.target_size || !options.target_psnr,
          "there can be a size target or a PSNR target, but not both");
  require(!options.target_psnr || (std::isfinite(*options.target_psnr) && *options.target_psnr > 0),
          "the PSNR target must be a positive number");
  require(options.quantization_tables.size() <= 3, "there can be at most three quantization tables");
  require(options.quantization_tables.empty() || options.tune == Tune::none,
          "tuning makes its own quantization tables");
  for (const QuantizationSteps& steps : options.quantization_tables) {
    require(std::ranges::min(steps) != 0, "a quantization step is zero");
  }
}

Frame frame_for(const ImageView& shape, bool gray, Subsampling subsampling) {
  constexpr std::array<Sampling, 6> luma{{{1, 1}, {2, 1}, {1, 2}, {2, 2}, {4, 1}, {2, 2}}};
  const std::array<Sampling, 3> samplings{luma[static_cast<std::size_t>(subsampling)]};
  return {shape.width, shape.height,
          std::span(samplings).first(gray || shape.format == PixelFormat::gray ? 1 : 3)};
}

ColourSpace colour_space_of(const Frame& frame) {
  return frame.components.size() == 1 ? ColourSpace::gray : ColourSpace::ycbcr;
}

std::vector<QuantizationSteps> base_tables(const Frame& frame, const EncodeOptions& options) {
  const std::vector<QuantizationSteps>& given = options.quantization_tables;
  std::vector<QuantizationSteps> tables(frame.components.size());
  for (std::size_t c = 0; c < tables.size(); ++c) {
    tables[c] = given.empty() ? syntax::annex_k_steps(c != 0) : given[std::min(c, given.size() - 1)];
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
