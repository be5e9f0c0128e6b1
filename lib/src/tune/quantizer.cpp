#include "tune/quantizer.hpp"

#include "dsp/planes_to_blocks.hpp"
#include "entropy/write/symbols.hpp"
#include "simd/compiled_for.hpp"
#include "tune/compensation.hpp"
#include "tune/error_match.hpp"
#include "tune/masking.hpp"
#include "tune/math.hpp"
#include "tune/quarter_means.hpp"
#include "tune/sample.hpp"
#include "tune/step_guess.hpp"
#include "tune/step_search.hpp"

namespace jfif::tune {
namespace {

constexpr std::uint64_t small_picture = 500'000;

/// For each component, row by row, so that no sum depends on the threads.
using Choices = std::array<std::vector<RowChoices>, 3>;
using Tallies = std::array<Tally, 2>;

/// One MCU row on its way through a pass.
struct Row {
  std::size_t index;
  std::span<const Block> blocks;
  std::span<const BlockWeight> weights;
  std::span<Block> quantized;
  /// Where a trial pass records what it chose.
  Tallies* tallies = nullptr;
  std::array<RowChoices*, 3> choices{};
};

class Quantizer {
 public:
  /// It learns from the `sample` rows.
  Quantizer(const Spectrum& spectrum, const Model& model, float tolerance, std::vector<std::size_t> sample,
            TaskRunner& pool)
      : model_(model),
        spectrum_(spectrum),
        frame_(spectrum.frame),
        pool_(pool),
        sample_(std::move(sample)),
        weighed_(sample_.size()) {
    if (spectrum.features)
      masking_.emplace(*model.network, *spectrum.features, frame_, tolerance, spectrum.isa);
    pool.run(sample_.size(), [&](std::size_t i, unsigned) { weighed_[i] = weighed(sample_[i]); });
    const float factor = masking_ ? tolerance_factor(weighed_, frame_) : 1;
    std::array<std::array<float, 64>, 3> log_steps{};
    for (std::size_t c = 0; c < frame_.components.size(); ++c) {
      weights_.push_back(frequency_weights(model, frame_, c, tolerance, factor));
      log_steps[c] = guess_log_steps(weighed_, frame_, c, weights_[c], model.planes[c], spectrum.isa);
      ZigzagSteps& steps = steps_.emplace_back();
      for (std::size_t k = 0; k < 64; ++k) {
        steps[k] = whole_step(exp2_of(log_steps[c][k]), k);
      }
    }
    // A third table is 65 bytes, which in a small picture is more than two so alike would save.
    const auto is_alike = [](float a, float b) { return std::abs(a - b) < 0.35F; };
    shares_chroma_steps_ = steps_.size() == 3 && frame_.pixels() <= small_picture &&
                           std::ranges::equal(log_steps[1], log_steps[2], is_alike);
    for (std::size_t k = 0; shares_chroma_steps_ && k < 64; ++k) {
      steps_[1][k] = steps_[2][k] = static_cast<std::uint16_t>((k % 2 + steps_[1][k] + steps_[2][k]) / 2);
    }
  }

  /// A flat block is off by at most a sixteenth of the step: 2 levels of luma, and as much of blue from Cb.
  void limit_dc_steps() {
    for (std::size_t c = 0; c < steps_.size(); ++c)
      steps_[c][0] = std::min<std::uint16_t>(steps_[c][0], c == 0 ? 32 : 18);
  }

  /// Quantizes the sample, only to learn better steps and rates from it.
  void learn() {
    Buffer<Block> scratch(row_size() * pool_.size());
    Choices choices;
    choices.fill(std::vector<RowChoices>(sample_.size()));
    std::vector<Tallies> tallies(pool_.size());
    const std::vector<Trellis> trellises = make_trellises();
    pool_.run(sample_.size(), [&](std::size_t i, unsigned worker) {
      quantize_row({sample_[i],
                    weighed_[i].blocks,
                    weighed_[i].weights,
                    scratch.span().subspan(worker * row_size(), row_size()),
                    &tallies[worker],
                    {&choices[0][i], &choices[1][i], &choices[2][i]}},
                   trellises);
    });
    for (std::size_t table = 0; table < rates_.size(); ++table) {
      Tally total;
      for (const Tallies& tally : tallies) total.add(tally[table]);
      rates_[table] = Rates(total);
    }
    move_steps(choices);
  }

  void quantize_all(std::span<Block> quantized) {
    const std::vector<Trellis> trellises = make_trellises();
    pool_.run(frame_.mcus_down, [&](std::size_t index, unsigned) {
      const auto known = std::ranges::find(sample_, index);
      const WeighedRow row = known != sample_.end()
                                 ? std::move(weighed_[static_cast<std::size_t>(known - sample_.begin())])
                                 : weighed(index);
      quantize_row({index, row.blocks, row.weights, quantized.subspan(index * row_size(), row_size())},
                   trellises);
    });
  }

  [[nodiscard]] const std::vector<ZigzagSteps>& steps() const { return steps_; }

 private:
  [[nodiscard]] std::size_t row_size() const { return frame_.mcus_across * frame_.blocks_in_mcu(); }

  [[nodiscard]] WeighedRow weighed(std::size_t row) const {
    constexpr BlockWeight ones{1, 1, 1, 1, 1, 1, 1, 1};
    return {spectrum_.coefficients.blocks({row * frame_.mcus_across, frame_.mcus_across}),
            masking_ ? masking_->weights_in(row) : std::vector(row_size(), ones)};
  }

  void move_steps(Choices& choices) {
    const float coverage = static_cast<float>(sample_.size()) / static_cast<float>(frame_.mcus_down);
    if (shares_chroma_steps_) std::ranges::move(choices[2], std::back_inserter(choices[1]));
    pool_.run(shares_chroma_steps_ ? 2 : steps_.size(), [&](std::size_t c, unsigned) {
      steps_[c] = better_steps(steps_[c], choices[c], rates_[entropy::table_for(c)], coverage, spectrum_.isa);
    });
    if (shares_chroma_steps_) steps_[2] = steps_[1];
  }

  [[nodiscard]] std::vector<Trellis> make_trellises() const {
    std::vector<Trellis> trellises;
    trellises.reserve(steps_.size());
    for (std::size_t c = 0; c < steps_.size(); ++c) {
      trellises.emplace_back(steps_[c], weights_[c], rates_[entropy::table_for(c)], spectrum_.isa);
    }
    return trellises;
  }

  void quantize_row(const Row& row, std::span<const Trellis> trellises) const {
    // Each component skips through the row, too slowly for the CPU to see where it is going.
    for (std::size_t at = 0; at < row.blocks.size_bytes(); at += 64) prefetch_line(row.blocks.data(), at);
    Compensation compensation(row.blocks, frame_, model_, spectrum_.isa);
    compiled_wide_for(spectrum_.isa, [&] {
      for (std::size_t c = 1; c < steps_.size(); ++c) quantize_chroma(row, c, trellises[c]);
      compensation.measure(row.quantized, steps_);
      quantize_luma(row, compensation, trellises[0]);
    });
    dsp::blank_hidden_blocks(frame_, {row.index * frame_.mcus_across, frame_.mcus_across}, row.quantized);
  }

  /// Returns its DC, which is chosen later.
  Dc quantize_ac(const Block& target, float dc, const Row& row, std::size_t i, std::size_t component,
                 const Trellis& trellis) const {
    const bool keeps_any = trellis.quantize_ac(target, row.weights[i], row.quantized[i]);
    if (row.tallies != nullptr) {
      trellis.record(target, row.weights[i], row.quantized[i], row.choices[component]->ac,
                     (*row.tallies)[entropy::table_for(component)]);
    }
    return {dc, weights_[component][0] * row.weights[i][0], !keeps_any};
  }

  void finish_dc(std::vector<Dc> dcs, const Row& row, std::size_t component) const {
    quantize_dc(dcs, steps_[component][0], rates_[entropy::table_for(component)], spectrum_.isa);
    const Component& place = frame_.components[component];
    auto dc = dcs.begin();
    for (std::size_t first = place.first_block; first < row.blocks.size(); first += frame_.blocks_in_mcu()) {
      for (Block& block : row.quantized.subspan(first, place.sampling.blocks())) block[0] = dc++->value;
    }
    if (row.tallies == nullptr) return;
    tally_dc(dcs, (*row.tallies)[entropy::table_for(component)]);
    row.choices[component]->dc = std::move(dcs);
  }

  void quantize_chroma(const Row& row, std::size_t component, const Trellis& trellis) const {
    std::vector<Dc> dcs(frame_.mcus_across);
    for (std::size_t mcu = 0; mcu < dcs.size(); ++mcu) {
      const std::size_t i = mcu * frame_.blocks_in_mcu() + frame_.components[component].first_block;
      dcs[mcu] = quantize_ac(row.blocks[i], row.blocks[i][0], row, i, component, trellis);
    }
    finish_dc(std::move(dcs), row, component);
  }

  void quantize_luma(const Row& row, const Compensation& compensation, const Trellis& trellis) const {
    const std::size_t in_mcu = frame_.max_sampling.blocks();
    std::span<const ClippedBlock> clipped = spectrum_.clipped[row.index];
    const QuarterMeans means(steps_[0], weights_[0], model_.quarter_means);
    std::vector<Dc> dcs;
    dcs.reserve(frame_.mcus_across * in_mcu);
    std::array<Block, 4> targets{};
    for (std::size_t mcu = 0; mcu < frame_.mcus_across; ++mcu) {
      const std::size_t i = mcu * frame_.blocks_in_mcu();
      std::ranges::copy(row.blocks.subspan(i, in_mcu), targets.begin());
      compensation.apply(mcu, targets);
      // All are aimed before any is searched, so that the CPU can overlap them.
      std::array<float, 4> aimed_dcs{};
      for (std::size_t j = 0; j < in_mcu; ++j) {
        aimed_dcs[j] = targets[j][0];
        if (!clipped.empty() && clipped.front().index == i + j) {
          targets[j] = row.blocks[i + j];  // Compensation knows nothing of clipping.
          aimed_dcs[j] = overshoot(targets[j], clipped.front(), steps_[0], spectrum_.isa);
          clipped = clipped.subspan(1);
        } else if (model_.quarter_means != 0) {
          means.steady(targets[j], row.weights[i + j]);
        }
      }
      for (std::size_t j = 0; j < in_mcu; ++j)
        dcs.push_back(quantize_ac(targets[j], aimed_dcs[j], row, i + j, 0, trellis));
    }
    finish_dc(std::move(dcs), row, 0);
  }

  const Model& model_;
  const Spectrum& spectrum_;
  const Frame& frame_;
  TaskRunner& pool_;
  std::vector<std::size_t> sample_;
  std::vector<WeighedRow> weighed_;  // The sample's rows.
  std::optional<Masking> masking_;
  bool shares_chroma_steps_ = false;
  std::vector<FrequencyWeights> weights_;
  std::vector<ZigzagSteps> steps_;
  std::array<Rates, 2> rates_;
};

}  // namespace

std::vector<ZigzagSteps> quantize(const Spectrum& spectrum, const Model& model, float quality,
                                  FrameBlocks& quantized, TaskRunner& pool, FlatColours colours) {
  // Squared error rewards steps that fit the picture exactly, so there a small picture is its own sample. The
  // eye does not, and gets one look at an eighth.
  const Frame& frame = spectrum.frame;
  std::vector<std::size_t> sample = sample_rows(frame, 100'000);
  if (spectrum.features) {
    sample = spectrum.features->telling_rows(
        std::min<std::size_t>(sample.size(), std::max(frame.mcus_down / 8, 4U)));
  } else if (frame.pixels() <= small_picture) {
    sample = spread_rows(frame, frame.mcus_down);
  }
  const float tolerance =
      spectrum.features ? tolerance_for(model, quality) : tolerance_for_equal_error(spectrum, model, quality);
  Quantizer quantizer(spectrum, model, tolerance, std::move(sample), pool);
  if (colours == FlatColours::stay_true) quantizer.limit_dc_steps();
  quantizer.learn();
  if (!spectrum.features) quantizer.learn();
  quantizer.quantize_all(quantized.blocks());
  return quantizer.steps();
}

}  // namespace jfif::tune
