#include "encode/tuned_encoder.hpp"

#include "base/text.hpp"
#include "encode/encode_settings.hpp"
#include "encode/file_writer.hpp"
#include "encode/requantizer.hpp"
#include "encode/target.hpp"
#include "tune/chroma_detail.hpp"
#include "tune/math.hpp"

namespace jfif::codec {
namespace {

/// Beyond this quality, subsampling is often most of what is lost.
constexpr float saturated = 98.25F;

/// The best file that a search has found.
struct Best {
  std::vector<std::uint8_t> file;  // Empty if none met the target.
  float quality = 0;               // Its quality and its measure, or else those of the last try.
  double measure = 0;
};

/// Measures a picture that has been quantized at this quality, keeps its file if that is the best so far, and
/// returns its excess.
double evaluate(Requantizer& picture, float quality, const Target& target, Best& best) {
  Best tried{.file = {}, .quality = quality};
  if (target.is_budget()) picture.write(appending_to(tried.file));
  tried.measure = target.is_budget()                  ? static_cast<double>(tried.file.size())
                  : target.kind == Target::Kind::psnr ? picture.psnr()
                                                      : picture.ssimulacra2();
  const double excess = target.excess_of(tried.measure);
  if (!target.is_met_by(tried.measure)) {
    tried.file.clear();
  } else if (tried.file.empty()) {
    picture.write(appending_to(tried.file));
  }
  // Within a budget the quality decides, since a flat picture's size hardly follows it.
  const bool is_better = !tried.file.empty() &&
                         (target.is_budget() ? quality > best.quality : tried.file.size() < best.file.size());
  if (is_better || best.file.empty()) best = std::move(tried);
  return excess;
}

/// A score can jump by points where one quantizer step changes.
bool overshoots_target(const Target& target, const Best& best) {
  return target.kind == Target::Kind::ssimulacra2 && !best.file.empty() && best.quality != 1 &&
         target.excess_of(best.measure) > target.aim().most;
}

/// Comes down to such a target from above, with the tables held still.
void reduce_to_target(Requantizer& picture, const Target& target, Best& best) {
  // About the share of the faint values that costs as much score as one unit of position does.
  constexpr double share_for_position = 0.5;
  const double most = target.aim().most;
  const double over = target.excess_of(best.measure);
  const auto excess = [&, quality = best.quality](double position) {
    picture.quantize(quality);
    picture.drop_ones(-position * share_for_position);
    return evaluate(picture, quality, target, best);
  };
  tune::search_position(excess, {0, most, tune::Aim::Guess{most / 2 - over, most}});
}

class TunedEncoder {
 public:
  TunedEncoder(const Original& original, const EncodeOptions& options, const tune::Model& model,
               Context& context)
      : original_(original),
        options_(options),
        model_(model),
        context_(context),
        usual_(original.shape.subsampling),
        could_keep_more_chroma_(original.pixels && original.shape.components > 1 &&
                                usual_ != Subsampling::s444) {
    if (may_keep_more_chroma() && tuning_of(options) != Tune::none) {
      detail_.emplace(original.planes, original.shape.frame(Subsampling::s444), *context.engine.dsp,
                      context.workspace.pool);
    }
  }

  void write_at(float quality, const Sink& sink) {
    Requantizer& picture = picture_with(wants_full_chroma(quality) ? Subsampling::s444 : usual_);
    picture.quantize(quality);
    picture.write(sink);
  }

  std::vector<std::uint8_t> file_for(const Target& target) {
    Best best = target.aim().guess ? search_once(target) : search_twice(target);
    if (!best.file.empty()) return std::move(best.file);
    const std::string shortfall = target.shortfall(best.measure);
    if (!target.is_budget() && could_keep_more_chroma_ && !has_searched_full_chroma_ &&
        !search(target, Subsampling::s444).file.empty()) {
      throw Error(ErrorCode::unreachable_target,
                  text(target.name(), " is out of reach with subsampled colour, where ", shortfall,
                       ", but 4:4:4 reaches it"),
                  0, "needs-full-chroma");
    }
    throw Error(ErrorCode::unreachable_target, text(target.name(), " is out of reach: ", shortfall));
  }

 private:
  [[nodiscard]] bool may_keep_more_chroma() const {
    return could_keep_more_chroma_ && usual_ == Subsampling::automatic;
  }

  [[nodiscard]] bool wants_full_chroma(float quality) const {
    return detail_ && detail_->is_worth_keeping(model_, quality);
  }

  /// Only the last is kept, to bound the memory.
  Requantizer& picture_with(Subsampling subsampling) {
    if (!picture_ || subsampling != subsampling_)
      picture_.emplace(original_, options_, subsampling, model_, context_);
    subsampling_ = subsampling;
    return *picture_;
  }

  /// A search's first try, made ahead.
  struct Probe {
    Best best;
    double excess = 0;
    double log_size = 0;
  };

  /// With `may_give_up`, it gives up where full chroma would do better than a higher quality.
  Best search(const Target& target, Subsampling subsampling, std::optional<Probe> first = {},
              bool may_give_up = false) {
    has_searched_full_chroma_ = has_searched_full_chroma_ || subsampling == Subsampling::s444;
    Best best = first ? std::move(first->best) : Best{};
    const auto excess = [&](double position) -> std::optional<double> {
      if (first) {
        const double known = first->excess;
        first.reset();
        return known;
      }
      const float quality = tune::quality_at(position);
      if (may_give_up && best.file.empty() && quality > saturated) return std::nullopt;
      Requantizer& picture = picture_with(subsampling);
      picture.quantize(quality);
      return evaluate(picture, quality, target, best);
    };
    tune::search_position(excess, target.aim());
    if (overshoots_target(target, best)) reduce_to_target(picture_with(subsampling), target, best);
    return best;
  }

  /// Switching during a search would put a jump in it, so 4:4:4 gets its own once the quality is roughly
  /// known.
  Best search_twice(const Target& target) {
    Best best = search(target, usual_);
    if (!wants_full_chroma(best.quality)) return best;
    Best other = search(target, Subsampling::s444);
    const bool is_better = target.is_budget() ? !other.file.empty()
                                              : best.file.empty() || (!other.file.empty() &&
                                                                      other.file.size() < best.file.size());
    return is_better ? std::move(other) : std::move(best);
  }

  Probe probe(const Target& target, Subsampling subsampling, float quality) {
    Requantizer& picture = picture_with(subsampling);
    picture.quantize(quality);
    Probe probe;
    probe.excess = evaluate(picture, quality, target, probe.best);
    std::size_t size = probe.best.file.size();
    if (size == 0) picture.write([&](Bytes bytes) { size += bytes.size(); });
    probe.log_size = tune::log2_of(static_cast<float>(size));
    return probe;
  }

  /// Tries are dear, so where either subsampling could win, one try of each decides and starts the search.
  Best search_once(const Target& target) {
    const double start = tune::first_position(target.aim());
    const float a_little_finer = tune::quality_at(start + 1);
    const bool is_open =
        wants_full_chroma(a_little_finer) || (may_keep_more_chroma() && a_little_finer > saturated);
    Subsampling chosen = usual_;
    std::optional<Probe> first;
    if (is_open) {
      Probe less = probe(target, usual_, tune::quality_at(start));
      Probe full = probe(target, Subsampling::s444, tune::quality_at(start));
      // A usual photo doubles in size over two units of position. What subsampling loses takes twice that to
      // buy back.
      const double lead = full.excess - less.excess;
      if (full.log_size - less.log_size < (lead > 0 ? lead : lead / 2)) chosen = Subsampling::s444;
      first = std::move(chosen == usual_ ? less : full);
    }
    Best best = search(target, chosen, std::move(first), may_keep_more_chroma() && !is_open);
    if (best.file.empty() && may_keep_more_chroma() && chosen == usual_)
      best = search(target, Subsampling::s444);
    return best;
  }

  const Original& original_;
  const EncodeOptions& options_;
  const tune::Model& model_;
  Context& context_;
  Subsampling usual_;
  bool could_keep_more_chroma_;
  bool has_searched_full_chroma_ = false;
  std::optional<tune::ChromaDetail> detail_;
  std::optional<Requantizer> picture_;
  Subsampling subsampling_{};  // Of picture_.
};

}  // namespace

void encode_tuned(const Original& original, const EncodeOptions& options, const tune::Model& model,
                  const Sink& sink, Context& context) {
  TunedEncoder encoder(original, options, model, context);
  if (const std::optional<Target> target = Target::of(options)) return sink(encoder.file_for(*target));
  encoder.write_at(static_cast<float>(options.quality), sink);
}

}  // namespace jfif::codec
