#include "decode/pixel_output.hpp"

#include "context/arguments.hpp"
#include "dsp/turn_pixels.hpp"

namespace jfif::codec {

PixelOutput::PixelOutput(FileReader& file, const dsp::PlaneLayout& layout, const DecodePlan& plan,
                         PixelFormat format, MemoryBudget& budget, Context& context)
    : budget_(budget),
      plan_(plan),
      format_(format),
      workspace_(context.workspace),
      planes_(file.planes(layout)),
      pixels_(planes_, file.syntax().colour_space(), *context.engine.dsp, workspace_) {
  if (!plan.resamples) return;
  budget.claim(dsp::Resampler::memory_for(plan.across, plan.down, format), "resizing");
  resampler_.emplace(plan.across, plan.down, format, *context.engine.dsp, workspace_);
  to_resample_.emplace(Size{plan.area.width, resampler_->band_height()}, format, workspace_.buffers);
}

std::uint32_t PixelOutput::read(const MutableImageView& rows) {
  const bool turns = plan_.turn != Turn{};
  require(rows.format == format_ || !(turns || plan_.resamples),
          "a picture that is resized or turned must be read in one format");
  const auto [width, height] = plan_.output();
  if (!turns) return read_stored(rows, false);
  if (rows.height == height) return read_turned(rows) ? height : 0;
  if (!turned_) {
    budget_.claim(std::uint64_t{width} * height * bytes_per_pixel(format_), "the turned pixels");
    turned_.emplace(width, height, format_);
  }
  if (!read_turned(turned_->view())) return 0;
  copy_rows(rows_of(turned_->view(), next_row_, rows.height), rows);
  next_row_ += rows.height;
  return rows.height;
}

std::uint32_t PixelOutput::read_stored(const MutableImageView& rows, bool keeps_format) {
  if (!resampler_) return pixels_.read(rows, keeps_format);
  return resampler_->read(rows, [this](std::uint32_t count) {
    return to_resample_->top(pixels_.read(to_resample_->top(count)));
  });
}

bool PixelOutput::read_turned(const MutableImageView& whole) {
  const Size stored{plan_.across.count, plan_.down.count};
  if (!to_turn_) {
    const std::uint32_t height = dsp::turn_unit * workspace_.band_height(dsp::turn_unit * stored.width);
    to_turn_.emplace(Size{stored.width, std::min(height, stored.height)}, format_, workspace_.buffers);
  }
  for (; in_band_.first < stored.height; in_band_.first = in_band_.end) {
    const MutableImageView rows = to_turn_->top(std::min(to_turn_->height(), stored.height - in_band_.first));
    const std::uint32_t held = in_band_.end - in_band_.first;
    in_band_.end += read_stored(rows_of(rows, held, rows.height - held), true);
    if (in_band_.end != in_band_.first + rows.height) return false;
    dsp::place_turned(rows, in_band_.first, plan_.turn, whole, workspace_.pool);
  }
  return true;
}

}  // namespace jfif::codec
