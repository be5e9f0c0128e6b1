#include "encode/requantizer.hpp"

#include "dsp/planes_to_blocks.hpp"
#include "encode/fidelity.hpp"
#include "encode/file_writer.hpp"
#include "tune/quantizer.hpp"

namespace jfif::codec {

Requantizer::Requantizer(const Original& original, const EncodeOptions& options, Subsampling subsampling,
                         const tune::Model& model, Context& context)
    : original_(original),
      options_(options),
      model_(model),
      context_(context),
      frame_(original.shape.frame(subsampling)) {
  TaskRunner& pool = context.workspace.pool;
  if (tuning_of(options) != Tune::none) {
    quantized_ = &spectrum_.emplace(original.planes, frame_, model, *context.engine.dsp, pool).coefficients;
  } else {
    dsp::PlanesToBlocks blocks(frame_, {}, original.planes, *context.engine.dsp, context.workspace);
    plain_.emplace(frame_, blocks, pool);
  }
  if (has_target(options)) quantized_ = &separate_.emplace(frame_);
}

void Requantizer::quantize(float quality) {
  if (spectrum_) {
    // SSIMULACRA 2 hardly sees a whole area change colour, so a plain picture would pass at the lowest
    // qualities.
    const auto colours =
        options_.target_ssimulacra2 ? tune::FlatColours::stay_true : tune::FlatColours::follow_quality;
    steps_ = tune::quantize(*spectrum_, model_, quality, *quantized_, context_.workspace.pool, colours);
  } else if (plain_) {
    quantize_plainly(quality, *plain_);
  }
}

void Requantizer::quantize_plainly(float quality, const FrameBlocks& coefficients) {
  steps_.clear();
  std::vector<Block> reciprocals;
  for (const QuantizationSteps& base : base_tables(frame_, options_)) {
    ZigzagSteps& steps = steps_.emplace_back(to_zigzag(base));
    for (std::size_t k = 0; k < 64; ++k) {
      steps[k] = tune::whole_step(static_cast<float>(steps[k]) * tune::percentage_for(quality) / 100, k);
    }
    reciprocals.push_back(dsp::reciprocals_of(steps));
  }
  const std::size_t row_size = frame_.mcus_across * frame_.blocks_in_mcu();
  context_.workspace.pool.run(frame_.mcus_down, [&](std::size_t row, unsigned) {
    for (std::size_t i = row * row_size; i < (row + 1) * row_size;) {
      for (const std::size_t c : frame_.component_of_block) {
        context_.engine.dsp->quantize(coefficients.blocks()[i], reciprocals[c], quantized_->blocks()[i]);
        ++i;
      }
    }
  });
}

void Requantizer::drop_ones(double share) {
  const auto is_faint = [](std::int16_t value) { return value == 1 || value == -1; };
  context_.workspace.pool.run(frame_.mcus_down, [&](std::size_t row, unsigned) {
    double due = 0.5;  // Fractions carry on along the row.
    for (Block& block : quantized_->blocks({row * frame_.mcus_across, frame_.mcus_across})) {
      due +=
          std::min(share, 1.0) * static_cast<double>(std::count_if(block.begin() + 1, block.end(), is_faint));
      for (std::size_t k = 63; k != 0 && due >= 1; --k) {
        if (!is_faint(block[k])) continue;
        block[k] = 0;
        due -= 1;
      }
    }
  });
}

void Requantizer::write(const Sink& sink) {
  FileWriter file(frame_, steps_, colour_space_of(frame_), {options_.metadata, options_.attachments},
                  coding_for(options_), context_, sink);
  file.frame().write(frame_, *quantized_);
  file.finish();
}

double Requantizer::psnr() {
  return psnr_of(*quantized_, frame_, steps_, original_, context_);
}

double Requantizer::ssimulacra2() {
  return ssimulacra2_of(*quantized_, frame_, steps_, original_.pixels.value(), context_);
}

}  // namespace jfif::codec
