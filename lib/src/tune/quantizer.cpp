#include "tune/quantizer.hpp"

#include "dsp/planes_to_blocks.hpp"
#include "entropy/symbols.hpp"
#include "simd/compiled_for.hpp"
#include "tune/compensation.hpp"
#include "tune/error_match.hpp"
#include "tune/math.hpp"
#include "tune/step_search.hpp"

namespace jfif::tune {
namespace {

constexpr std::uint64_t small_picture = 500'000;

using Tallies = std::array<Tally, 3>;
/// For each component, row by row, so that no sum depends on the threads.
using Choices = std::array<std::vector<std::vector<Choice>>, 3>;

/// One MCU row on its way through a pass.
struct Row {
  std::size_t index;
  std::span<Block> quantized;
  std::array<std::vector<Choice>*, 3> choices{};  // Where to record each component's, if anywhere.
  std::span<const Block> blocks{};
  std::vector<ChromaError> errors{};  // For each MCU, the error in brightness that its chroma has left.
};

class Quantizer {
 public:
  Quantizer(const Spectrum& spectrum, const Model& model, float tolerance)
      : model_(model),
        spectrum_(spectrum),
        frame_(spectrum.frame),
        masking_strength_(1 + model.masking_drift * drift_of(tolerance)) {
    std::array<float, 3> levels{};
    for (std::size_t c = 0; c < frame_.components.size(); ++c) {
      weights_.push_back(frequency_weights(model, frame_, c, tolerance));
      const Model::Plane& plane = model.planes[c];
      const float masking = c == 0 ? 0 : mean_masking(c);
      ZigzagSteps& steps = steps_.emplace_back();
      for (std::size_t k = 0; k < 64; ++k) {
        const float factor = k == 0 ? plane.dc_step : plane.step + plane.step_slope * radius_of(k);
        const float log_step = factor - (log2_of(weights_[c][k]) + masking) / 2;
        steps[k] = whole_step(exp2_of(log_step), k);
        levels[c] += log_step / 64;
      }
    }
    // A third table is 65 bytes, which in a small picture is more than two so alike would save.
    shares_chroma_steps_ =
        steps_.size() == 3 && frame_.pixels() <= small_picture && std::abs(levels[1] - levels[2]) < 0.3F;
    for (std::size_t k = 0; shares_chroma_steps_ && k < 64; ++k) {
      steps_[1][k] = steps_[2][k] = static_cast<std::uint16_t>((k % 2 + steps_[1][k] + steps_[2][k]) / 2);
    }
  }

  /// Quantizes some rows only to learn better rates from them, and if asked better steps.
  void learn_from(std::span<const std::size_t> rows, bool moves_steps, ThreadPool& pool) {
    Buffer<Block> scratch(row_size() * pool.size());
    Choices choices;
    choices.fill(std::vector<std::vector<Choice>>(rows.size()));
    Tallies tallies = pass(rows.size(), pool, [&](std::size_t i, unsigned worker) {
      Row row{rows[i], scratch.span().subspan(worker * row_size(), row_size())};
      if (moves_steps) row.choices = {&choices[0][i], &choices[1][i], &choices[2][i]};
      return row;
    });
    if (moves_steps) {
      move_steps(choices, static_cast<float>(rows.size()) / static_cast<float>(frame_.mcus_down), pool);
    }
    tallies[1].add(tallies[2]);
    for (std::size_t table = 0; table < rates_.size(); ++table) {
      rates_[table] = Rates(tallies[table].dc_counts, tallies[table].ac_counts);
    }
  }

  void quantize_all(std::span<Block> quantized, ThreadPool& pool) const {
    pass(frame_.mcus_down, pool, [&](std::size_t row, unsigned) {
      return Row{row, quantized.subspan(row * row_size(), row_size())};
    });
  }

  [[nodiscard]] const std::vector<ZigzagSteps>& steps() const { return steps_; }

 private:
  [[nodiscard]] float mean_masking(std::size_t component) const {
    double sum = 0;
    for (std::size_t i = frame_.components[component].first_block; i < spectrum_.masking.size();
         i += frame_.blocks_in_mcu()) {
      sum += spectrum_.masking[i].low;
    }
    return masking_strength_ * static_cast<float>(sum / static_cast<double>(frame_.mcu_count()));
  }

  [[nodiscard]] BlockWeight weight_of(std::size_t block) const {
    if (spectrum_.masking.empty()) return {};
    // Bounded, so that no block is given up entirely, whatever the model makes of an unusual picture.
    const auto factor = [&](float log_weight) {
      return exp2_of(std::clamp(masking_strength_ * log_weight, -3.0F, 5.0F));
    };
    return {factor(spectrum_.masking[block].low), factor(spectrum_.masking[block].high)};
  }

  [[nodiscard]] std::size_t row_size() const { return frame_.mcus_across * frame_.blocks_in_mcu(); }

  void move_steps(Choices& choices, float coverage, ThreadPool& pool) {
    if (shares_chroma_steps_) std::ranges::move(choices[2], std::back_inserter(choices[1]));
    pool.run(shares_chroma_steps_ ? 2 : steps_.size(), [&](std::size_t c, unsigned) {
      steps_[c] = better_steps(steps_[c], choices[c], rates_[entropy::table_for(c)], coverage);
    });
    if (shares_chroma_steps_) steps_[2] = steps_[1];
  }

  template <class RowAt>
  Tallies pass(std::size_t rows, ThreadPool& pool, RowAt row_at) const {
    std::vector<Trellis> trellises;
    trellises.reserve(steps_.size());
    for (std::size_t c = 0; c < steps_.size(); ++c) {
      trellises.emplace_back(steps_[c], weights_[c], rates_[entropy::table_for(c)], spectrum_.isa);
    }
    std::vector<Tallies> tallies(pool.size());
    pool.run(rows, [&](std::size_t i, unsigned worker) {
      Row row = row_at(i, worker);
      const McuRange mcus{row.index * frame_.mcus_across, frame_.mcus_across};
      row.blocks = spectrum_.coefficients.blocks(mcus);
      row.errors.resize(steps_.size() > 1 && model_.cb_in_luma != 0 ? mcus.count : 0);
      compiled_for(spectrum_.isa, [&] {
        for (std::size_t c = 1; c < steps_.size(); ++c) {
          quantize_chroma(row, c, trellises[c], tallies[worker][c]);
        }
        quantize_luma(row, trellises[0], tallies[worker][0]);
      });
      dsp::blank_hidden_blocks(frame_, mcus, row.quantized);
    });
    for (std::size_t worker = 1; worker < tallies.size(); ++worker) {
      for (std::size_t c = 0; c < steps_.size(); ++c) tallies[0][c].add(tallies[worker][c]);
    }
    return tallies[0];
  }

  void quantize_chroma(Row& row, std::size_t component, const Trellis& trellis, Tally& tally) const {
    const float share = component == 1 ? model_.cb_in_luma : model_.cr_in_luma;
    const ZigzagSteps& steps = steps_[component];
    std::vector<Trellis::Dc> dcs(frame_.mcus_across);
    for (std::size_t mcu = 0; mcu < dcs.size(); ++mcu) {
      const std::size_t i = mcu * frame_.blocks_in_mcu() + frame_.components[component].first_block;
      const BlockWeight weight = weight_of(row.index * row.blocks.size() + i);
      const Block block = row.blocks[i];
      dcs[mcu] = {static_cast<float>(block[0]), weight.low, row.quantized[i].data()};
      trellis.quantize_ac(block, weight, row.quantized[i], tally);
      if (auto* choices = row.choices[component]) trellis.record(block, weight, row.quantized[i], *choices);
      if (row.errors.empty()) continue;
      for (std::size_t k = 0; k < 64; ++k) {
        row.errors[mcu][k] +=
            share * static_cast<float>(row.quantized[i][k] * steps[k] * dsp::coefficient_unit - block[k]);
      }
    }
    trellis.quantize_dc(dcs, tally);
    for (std::size_t mcu = 0; mcu < row.errors.size(); ++mcu) {
      row.errors[mcu][0] +=
          share * static_cast<float>(*dcs[mcu].quantized * steps[0] * dsp::coefficient_unit);
    }
  }

  void quantize_luma(const Row& row, const Trellis& trellis, Tally& tally) const {
    const std::size_t in_mcu = frame_.max_sampling.blocks();
    std::span<const ClippedBlock> clipped = spectrum_.clipped[row.index];
    std::vector<Trellis::Dc> dcs;
    dcs.reserve(frame_.mcus_across * in_mcu);
    std::array<Block, 4> targets{};
    for (std::size_t mcu = 0; mcu < frame_.mcus_across; ++mcu) {
      std::size_t i = mcu * frame_.blocks_in_mcu();
      std::ranges::copy(row.blocks.subspan(i, in_mcu), targets.begin());
      if (!row.errors.empty()) compensate(row.errors[mcu], frame_.max_sampling, targets, spectrum_.isa);
      for (Block& target : std::span(targets).first(in_mcu)) {
        const BlockWeight weight = weight_of(row.index * row.blocks.size() + i);
        float dc = target[0];
        if (!clipped.empty() && clipped.front().index == i) {
          dc = overshoot(target, clipped.front(), steps_[0], spectrum_.isa);
          clipped = clipped.subspan(1);
        }
        dcs.push_back({dc, weight.low, row.quantized[i].data()});
        trellis.quantize_ac(target, weight, row.quantized[i], tally);
        if (auto* choices = row.choices[0]) trellis.record(target, weight, row.quantized[i], *choices);
        ++i;
      }
    }
    trellis.quantize_dc(dcs, tally);
  }

  const Model& model_;
  const Spectrum& spectrum_;
  const Frame& frame_;
  float masking_strength_;
  bool shares_chroma_steps_ = false;
  std::vector<FrequencyWeights> weights_;
  std::vector<ZigzagSteps> steps_;
  std::array<Rates, 2> rates_;
};

}  // namespace

std::vector<std::size_t> sample_rows(const Frame& frame, std::uint64_t pixels) {
  constexpr std::uint64_t least_rows = 8;
  const std::uint64_t wanted =
      std::max(pixels / (std::uint64_t{frame.width} * frame.mcu_height()), least_rows);
  std::vector<std::size_t> rows(static_cast<std::size_t>(std::min<std::uint64_t>(wanted, frame.mcus_down)));
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = (2 * i + 1) * frame.mcus_down / (2 * rows.size());
  return rows;
}

std::vector<ZigzagSteps> quantize(const Spectrum& spectrum, const Model& model, float quality,
                                  Coefficients& quantized, ThreadPool& pool) {
  // A small picture is its own sample. That takes no time to speak of, and lets the steps fit it exactly.
  const Frame& frame = spectrum.frame;
  const bool is_small = frame.pixels() <= small_picture;
  const std::vector<std::size_t> rows = sample_rows(frame, is_small ? UINT64_MAX : 100'000);
  const bool minimizes_squared_error = spectrum.masking.empty();
  Quantizer quantizer(
      spectrum, model,
      minimizes_squared_error ? tolerance_for_equal_error(spectrum, quality) : tolerance_for(model, quality));
  quantizer.learn_from(rows, is_small, pool);
  quantizer.learn_from(rows, true, pool);
  quantizer.quantize_all(quantized.blocks(), pool);
  return quantizer.steps();
}

}  // namespace jfif::tune
