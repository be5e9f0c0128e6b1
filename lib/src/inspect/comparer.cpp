// The public front of the metric.
#include "base/text.hpp"
#include "context/arguments.hpp"
#include "context/context.hpp"
#include "metric/ssimulacra2.hpp"

namespace jfif {

std::optional<double> codec::ssimulacra2(const ImageView& original, const ImageView& distorted,
                                         const Execution& execution, Context& context) {
  for (const ImageView& picture : {original, distorted}) {
    require_valid(picture);
    require(picture.format != PixelFormat::cmyk, "SSIMULACRA 2 is not defined for CMYK pixels");
    require(std::max(picture.width, picture.height) <= INT32_MAX, "a side is over 2147483647");
  }
  const Size size{original.width, original.height};
  if (const Size other{distorted.width, distorted.height}; other != size) {
    throw Error(ErrorCode::invalid_argument,
                text("the original is ", spell(size), ", and the distorted picture is ", spell(other)));
  }
  if (!metric::is_measurable(size)) return std::nullopt;
  context.workspace.begin(execution, std::uint64_t{size.width} * size.height);
  return metric::ssimulacra2(original, distorted, *context.engine.metric, context.workspace);
}

std::optional<double> ssimulacra2(const ImageView& original, const ImageView& distorted, unsigned threads) {
  codec::Context context;
  return codec::ssimulacra2(original, distorted, {threads}, context);
}

}  // namespace jfif
