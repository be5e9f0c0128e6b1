#include "decode/pixel_output.hpp"

#include "context/arguments.hpp"
#include "dsp/turn_pixels.hpp"

namespace jfif::codec {

PixelOutput::PixelOutput(FileReader& file, const DecodePlan& plan, PixelFormat format, Context& context)
    : file_(file),
      plan_(plan),
      format_(format),
      workspace_(context.workspace),
      planes_(file.planes({file.frame(), plan.scale, plan.area, dsp::PlaneLayout::Use::pixels})),
      pixels_(planes_, file.syntax().colour_space(), *context.engine.dsp, workspace_) {
  if (!plan.resamples) return;
  file.budget().claim(dsp::Resampler::memory_for(plan.across, plan.down, format), "resizing");
  resampler_.emplace(plan.across, plan.down, format, *context.engine.dsp, workspace_);
  to_resample_.emplace(Size{plan.area.width, resampler_->band_height()}, format, workspace_.buffers);
}

void PixelOutput::read(const MutableImageView& rows) {
  const bool turns = plan_.turn != Turn{};
  require(rows.format == format_ || !(turns || plan_.resamples),
          "a picture that is resized or turned must be read in one format");
  const auto [width, height] = plan_.output();
  if (!turns) return read_stored(rows, false);
  if (rows.height == height) return read_turned(rows);
  if (!turned_) {
    file_.budget().claim(std::uint64_t{width} * height * bytes_per_pixel(format_), "the turned pixels");
    read_turned(turned_.emplace(width, height, format_).view());
  }
  copy_rows(rows_of(turned_->view(), next_row_, rows.height), rows);
  next_row_ += rows.height;
}

void PixelOutput::read_stored(const MutableImageView& rows, bool keeps_format) {
  if (!resampler_) return pixels_.read(rows, keeps_format);
  resampler_->read(rows, [this](std::uint32_t count) {
    pixels_.read(to_resample_->top(count));
    return to_resample_->top(count);
  });
}

void PixelOutput::read_turned(const MutableImageView& whole) {
  const Size stored{plan_.across.count, plan_.down.count};
  const std::uint32_t height = dsp::turn_unit * workspace_.band_height(dsp::turn_unit * stored.width);
  Band band({stored.width, std::min(height, stored.height)}, format_, workspace_.buffers);
  for (std::uint32_t y = 0; y < stored.height; y += band.height()) {
    const MutableImageView rows = band.top(std::min(band.height(), stored.height - y));
    read_stored(rows, true);
    dsp::place_turned(rows, y, plan_.turn, whole, workspace_.pool);
  }
}

}  // namespace jfif::codec
