#include "codec/tuned_encoder.hpp"

#include <cmath>

#include "base/text.hpp"
#include "codec/encode_settings.hpp"
#include "codec/file_writer.hpp"
#include "codec/trials.hpp"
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

std::vector<std::uint8_t> file_of(Trials& trials) {
  std::vector<std::uint8_t> file;
  trials.write(appending_to(file));
  return file;
}

Best fit_size(Trials& trials, std::size_t target) {
  Best best;
  const auto excess = [&](float quality) {
    trials.quantize(quality);
    std::vector<std::uint8_t> file = file_of(trials);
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

Best fit_psnr(Trials& trials, double target) {
  Best best;
  const auto excess = [&](float quality) {
    trials.quantize(quality);
    best.nearest = trials.psnr();
    if (best.file.empty()) best.quality = quality;
    if (best.nearest >= target) {
      std::vector<std::uint8_t> file = file_of(trials);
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

void encode_tuned(const ImageView& source, const EncodeOptions& options, const tune::Model& model,
                  const Sink& sink, Engine engine) {
  const Frame full = frame_for(source, options.gray, Subsampling::s444);
  ThreadPool pool(options.threads, full.pixels());
  std::optional<tune::ChromaDetail> detail;
  if (options.subsampling == Subsampling::automatic && options.tune != Tune::none &&
      full.components.size() > 1) {
    detail.emplace(source, full, *engine.dsp);
  }
  const auto subsampling_at = [&](float quality) {
    return detail && detail->is_worth_keeping(model, quality) ? Subsampling::s444 : options.subsampling;
  };

  if (!has_target(options)) {
    const auto quality = static_cast<float>(options.quality);
    Trials trials(source, options, subsampling_at(quality), model, engine, pool);
    trials.quantize(quality);
    return trials.write(sink);
  }

  const auto search = [&](Subsampling subsampling) {
    Trials trials(source, options, subsampling, model, engine, pool);
    return options.target_size ? fit_size(trials, *options.target_size)
                               : fit_psnr(trials, options.target_psnr.value_or(0));
  };
  // Switching during a search would put a jump in it, so 4:4:4 gets its own once the quality is roughly
  // known.
  Best best = search(options.subsampling);
  if (subsampling_at(best.quality) != options.subsampling) {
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
  if (full.components.size() > 1 && options.subsampling != Subsampling::s444 &&
      !search(Subsampling::s444).file.empty()) {
    throw Error(ErrorCode::unreachable_target,
                "the PSNR target is out of reach with subsampled colour, where " + shortfall +
                    ", but 4:4:4 reaches it",
                0, "needs-full-chroma");
  }
  throw Error(ErrorCode::unreachable_target, "the PSNR target is out of reach: " + shortfall);
}

}  // namespace jfif::codec
