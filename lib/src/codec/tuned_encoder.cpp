#include "codec/tuned_encoder.hpp"

#include <cmath>

#include "base/text.hpp"
#include "codec/encode_settings.hpp"
#include "codec/file_writer.hpp"
#include "codec/requantizer.hpp"
#include "tune/chroma_detail.hpp"
#include "tune/quality_search.hpp"

namespace jfif::codec {
namespace {

/// The best file that a search has found.
struct Best {
  std::vector<std::uint8_t> file;  // Empty if none met the target.
  float quality = 0;               // Its quality, or else the last one tried.
  double nearest = 0;              // The size or PSNR of the last one tried.
};

std::vector<std::uint8_t> file_of(Requantizer& picture) {
  std::vector<std::uint8_t> file;
  picture.write(appending_to(file));
  return file;
}

Best fit_size(Requantizer& picture, std::size_t target) {
  Best best;
  const auto excess = [&](float quality) {
    picture.quantize(quality);
    std::vector<std::uint8_t> file = file_of(picture);
    best.nearest = static_cast<double>(file.size());
    if (best.file.empty()) best.quality = quality;
    if (file.size() <= target && file.size() > best.file.size()) {
      best = {std::move(file), quality, best.nearest};
    }
    // Near the target this is the relative difference, and far from it as gentle as a logarithm.
    return 2 * (best.nearest - static_cast<double>(target)) / (best.nearest + static_cast<double>(target));
  };
  tune::search_quality(excess, -0.004, 0);
  return best;
}

Best fit_psnr(Requantizer& picture, double target) {
  Best best;
  const auto excess = [&](float quality) {
    picture.quantize(quality);
    best.nearest = picture.psnr();
    if (best.file.empty()) best.quality = quality;
    if (best.nearest >= target) {
      std::vector<std::uint8_t> file = file_of(picture);
      if (best.file.empty() || file.size() < best.file.size()) {
        best = {std::move(file), quality, best.nearest};
      }
    }
    // Rounded, so that the last bit of the C library's logarithm cannot steer the search.
    return std::floor(std::min(best.nearest - target, 100.0) * 1024) / 1024;
  };
  tune::search_quality(excess, 0, 0.02);
  return best;
}

std::string in_decibels(double psnr) {
  const auto hundredths = static_cast<std::uint64_t>(100 * psnr);
  return text(hundredths / 100, ".", hundredths / 10 % 10, hundredths % 10, " dB");
}

}  // namespace

void encode_tuned(const Original& original, const EncodeOptions& options, const tune::Model& model,
                  const Sink& sink, Context& context) {
  const Subsampling usual = original.shape.subsampling;
  const bool could_keep_more_chroma =
      original.pixels && original.shape.components > 1 && usual != Subsampling::s444;
  std::optional<tune::ChromaDetail> detail;
  if (could_keep_more_chroma && usual == Subsampling::automatic && options.tune != Tune::none) {
    detail.emplace(original.planes, original.shape.frame(Subsampling::s444), *context.engine.dsp);
  }
  const auto subsampling_at = [&](float quality) {
    return detail && detail->is_worth_keeping(model, quality) ? Subsampling::s444 : usual;
  };

  if (!has_target(options)) {
    const auto quality = static_cast<float>(options.quality);
    Requantizer picture(original, options, subsampling_at(quality), model, context);
    picture.quantize(quality);
    return picture.write(sink);
  }

  const auto search = [&](Subsampling subsampling) {
    Requantizer picture(original, options, subsampling, model, context);
    return options.target_size ? fit_size(picture, *options.target_size)
                               : fit_psnr(picture, options.target_psnr.value_or(0));
  };
  // Switching during a search would put a jump in it, so 4:4:4 gets its own once the quality is roughly
  // known.
  Best best = search(usual);
  if (subsampling_at(best.quality) != usual) {
    Best other = search(Subsampling::s444);
    const bool is_better =
        !other.file.empty() && (options.target_size || other.file.size() < best.file.size());
    if (is_better || (best.file.empty() && options.target_psnr)) best = std::move(other);
  }
  if (!best.file.empty()) return sink(best.file);
  if (options.target_size) {
    throw Error(ErrorCode::unreachable_target, text("the size target is out of reach: even quality 1 takes ",
                                                    static_cast<std::uint64_t>(best.nearest), " bytes"));
  }
  const std::string shortfall = "even quality 100 gives " + in_decibels(best.nearest);
  if (could_keep_more_chroma && !search(Subsampling::s444).file.empty()) {
    throw Error(ErrorCode::unreachable_target,
                "the PSNR target is out of reach with subsampled colour, where " + shortfall +
                    ", but 4:4:4 reaches it",
                0, "needs-full-chroma");
  }
  throw Error(ErrorCode::unreachable_target, "the PSNR target is out of reach: " + shortfall);
}

}  // namespace jfif::codec
