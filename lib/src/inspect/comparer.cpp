// The public fronts of the metrics.
#include "base/text.hpp"
#include "context/arguments.hpp"
#include "context/context.hpp"
#include "metric/psnr.hpp"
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

Difference measure_difference(const ImageView& a, const ImageView& b) {
  codec::require_valid(a);
  codec::require_valid(b);
  codec::require(a.width == b.width && a.height == b.height && a.format == b.format,
                 "the pictures differ in size or format");
  const std::size_t channels = bytes_per_pixel(a.format);
  Difference difference;
  metric::SquaredError total;
  for (std::size_t c = 0; c < channels; ++c) {
    metric::SquaredError error;
    int largest = difference.largest_error;
    for (std::uint32_t y = 0; y < a.height; ++y) {
      const Bytes first = a.row(y);
      const Bytes second = b.row(y);
      for (std::size_t i = c; i < first.size(); i += channels) {
        error.add(first[i], second[i]);
        largest = std::max(largest, std::abs(first[i] - second[i]));
      }
    }
    difference.largest_error = largest;
    difference.channel_psnr.push_back(error.psnr());
    total.add(error);
  }
  difference.psnr = total.psnr();
  return difference;
}

}  // namespace jfif
