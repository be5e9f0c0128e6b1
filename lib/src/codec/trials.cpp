#include "codec/trials.hpp"

#include <cmath>

#include "codec/encode_settings.hpp"
#include "codec/file_writer.hpp"
#include "dsp/analyzer.hpp"
#include "dsp/renderer.hpp"
#include "tune/quantizer.hpp"

namespace jfif::codec {
namespace {

std::uint64_t squared_error(Bytes a, Bytes b, PixelFormat format) {
  std::uint64_t sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const bool is_alpha = bytes_per_pixel(format) == 4 && i % 4 == 3;
    sum += is_alpha ? 0 : static_cast<std::uint32_t>((a[i] - b[i]) * (a[i] - b[i]));
  }
  return sum;
}

/// A gray file from colour pixels is measured against their luma (T.871 7).
void to_luma(Bytes pixels, PixelFormat format, std::span<std::uint8_t> luma) {
  const std::size_t red = dsp::is_blue_first(format) ? 2 : 0;
  for (std::size_t x = 0; x < luma.size(); ++x) {
    const Bytes pixel = pixels.subspan(x * bytes_per_pixel(format));
    luma[x] = dsp::luma_of(pixel[red], pixel[1], pixel[2 - red]);
  }
}

}  // namespace

Trials::Trials(const ImageView& source, const EncodeOptions& options, Subsampling subsampling,
               const tune::Model& model, Engine engine, ThreadPool& pool)
    : source_(source),
      options_(options),
      model_(model),
      engine_(engine),
      pool_(pool),
      frame_(frame_for(source, options.gray, subsampling)) {
  if (options.tune != Tune::none) {
    quantized_ = &spectrum_.emplace(source, frame_, model, *engine.dsp, pool).coefficients;
  } else {
    Coefficients& coefficients = plain_.emplace(frame_);
    dsp::Analyzer analyzer(frame_, {}, *engine.dsp, pool.size());
    analyzer.show(source, 0);
    pool.run(frame_.mcus_down, [&](std::size_t row, unsigned worker) {
      frame_.for_each_piece({row * frame_.mcus_across, frame_.mcus_across}, [&](McuRange piece) {
        analyzer.fetch(piece, coefficients.blocks(piece), worker);
      });
    });
  }
  if (has_target(options)) quantized_ = &separate_.emplace(frame_);
}

void Trials::quantize(float quality) {
  if (spectrum_) {
    steps_ = tune::quantize(*spectrum_, model_, quality, *quantized_, pool_);
  } else if (plain_) {
    quantize_plainly(quality, *plain_);
  }
}

void Trials::quantize_plainly(float quality, const Coefficients& coefficients) {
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
  pool_.run(frame_.mcus_down, [&](std::size_t row, unsigned) {
    for (std::size_t i = row * row_size; i < (row + 1) * row_size;) {
      for (const std::size_t c : frame_.component_of_block) {
        engine_.dsp->quantize(coefficients.blocks()[i], reciprocals[c], quantized_->blocks()[i]);
        ++i;
      }
    }
  });
}

void Trials::write(const Sink& sink) {
  FileWriter file(frame_, steps_, colour_space_of(frame_), {options_.metadata, options_.attachments},
                  *engine_.entropy, pool_, sink);
  file.write_scan(frame_, *quantized_,
                  {options_.optimize || options_.tune != Tune::none, options_.restart_interval});
  file.finish();
}

double Trials::psnr() {
  constexpr std::uint32_t band_height = 128;
  const PixelFormat format = frame_.components.size() == 1 ? PixelFormat::gray : source_.format;
  dsp::Renderer renderer(frame_, steps_, colour_space_of(frame_), Scale::full, *engine_.dsp, pool_);
  Image band(source_.width, band_height, format);
  std::vector<std::uint8_t> luma(source_.width);
  std::uint64_t error = 0;
  for (std::uint32_t y = 0; y < source_.height; ++y) {
    if (y % band_height == 0) {
      band.height = std::min(band_height, source_.height - y);
      renderer.render(*quantized_, band.view());
    }
    if (format != source_.format) to_luma(source_.row(y), source_.format, luma);
    error += squared_error(format == source_.format ? source_.row(y) : luma, band.view().row(y % band_height),
                           format);
  }
  const auto samples = static_cast<double>(frame_.pixels() * frame_.components.size());
  return error == 0 ? INFINITY : 10 * std::log10(255.0 * 255.0 * samples / static_cast<double>(error));
}

}  // namespace jfif::codec
