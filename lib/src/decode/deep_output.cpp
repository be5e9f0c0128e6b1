#include "decode/deep_output.hpp"

#include "dsp/deep/deep_geometry.hpp"
#include "dsp/deep/deep_planes.hpp"
#include "model/planes.hpp"
#include "simd/compiled_for.hpp"

namespace jfif::codec {
namespace {

std::uint64_t bytes_of_plane(std::uint64_t width, std::uint64_t height) {
  return width * height * sizeof(std::uint16_t);
}

/// `Count` is that of the rows, or 0 for any.
template <std::size_t Count>
void interleave(dsp::ChannelRows rows, std::size_t width, std::uint16_t* JFIF_RESTRICT pixels) {
  const std::size_t count = Count != 0 ? Count : rows.size();
  for (std::size_t x = 0; x < width; ++x) {
    for (std::size_t c = 0; c < count; ++c) pixels[x * count + c] = rows[c][x];
  }
}

}  // namespace

void narrow(const std::uint16_t* samples, unsigned precision, std::span<std::uint8_t> bytes) {
  if (precision == 8) {
    std::transform(samples, samples + bytes.size(), bytes.begin(),
                   [](int sample) { return static_cast<std::uint8_t>(sample); });
    return;
  }
  // The largest sample is odd, so none comes to lie halfway.
  const double scale = 255.0 / ((1 << precision) - 1);
  std::transform(samples, samples + bytes.size(), bytes.begin(), [scale](int sample) {
    return static_cast<std::uint8_t>(static_cast<int>(sample * 2 * scale + 1) / 2);
  });
}

DeepOutput::DeepOutput(FileReader& file, const DecodePlan& plan, MemoryBudget& budget, Context& context)
    : plan_(plan),
      budget_(budget),
      context_(context),
      planes_(file.samples()),
      source_{file.frame(), planes_, file.syntax().colour_space(), file.precision(), planes_.empty()} {
  if (!planes_.empty()) return;
  transformed_ = gray_planes(file.frame(), file.precision(), budget);
  dsp::fill_deep_planes(transformed_, file.frame(), file.syntax().frame_state().steps(), file.precision(),
                        file.smoothed_blocks(), *context.engine.dsp, context.workspace);
  source_.planes = planes_ = transformed_;
}

bool DeepOutput::keeps_shape() const {
  return plan_.scale == Scale::full && !plan_.resamples && plan_.turn == Turn{} &&
         plan_.output() == Size{source_.frame.width, source_.frame.height};
}

Image16 DeepOutput::reshaped(Image16 plane, Sampling sampling) {
  if (keeps_shape()) return plane;
  const Sampling most = source_.frame.max_sampling;
  dsp::Stretch across = plan_.across.in_plane(plan_.area.x, sampling.horizontal, most.horizontal);
  dsp::Stretch down = plan_.down.in_plane(plan_.area.y, sampling.vertical, most.vertical);
  const std::uint32_t x = across.drop_start();
  const std::uint32_t y = down.drop_start();
  const bool resamples = plan_.resamples || across.first != 0 || down.first != 0;
  const Rectangle area =
      resamples ? Rectangle{x, y, across.length(), down.length()} : Rectangle{x, y, across.count, down.count};
  budget_.claim(bytes_of_plane(across.count, down.count), "the samples");
  MemoryBudget(budget_).claim(
      bytes_of_plane(area.width + across.count, area.height) + bytes_of_plane(across.count, down.count),
      "resizing");

  TaskRunner& pool = context_.workspace.pool;
  plane = dsp::averaged(plane, area, static_cast<std::uint32_t>(plan_.scale), pool);
  if (resamples) plane = dsp::resampled(plane, across, down, source_.precision, pool);
  if (plan_.turn != Turn{}) plane = dsp::turned(plane, plan_.turn, pool);
  return plane;
}

void DeepOutput::reshape_channels(std::size_t count) {
  const Frame& frame = source_.frame;
  budget_.claim(count * bytes_of_plane(frame.width, frame.height), "the samples");
  reshaped_.clear();
  for (std::size_t c = 0; c < count; ++c) reshaped_.push_back(make_image16({frame.width, frame.height}));
  dsp::DeepChannels channels(source_, count, context_.engine.dsp->isa);
  for (std::uint32_t y = 0; y < frame.height; ++y) {
    context_.workspace.throw_if_cancelled();
    const dsp::ChannelRows rows = channels.row(y);
    for (std::size_t c = 0; c < count; ++c) std::copy_n(rows[c], frame.width, reshaped_[c].row(y).begin());
  }
  for (Image16& channel : reshaped_) channel = reshaped(std::move(channel), frame.max_sampling);
}

template <class Take>
void DeepOutput::for_each_row(std::size_t channels, RowRange rows, Take take) {
  if (!keeps_shape() && reshaped_.size() != channels) reshape_channels(channels);
  constexpr std::uint32_t band = 32;
  const Isa isa = context_.engine.dsp->isa;
  context_.workspace.pool.run(ceil_div(rows.end - rows.first, band), [&](std::size_t index, unsigned worker) {
    dsp::DeepChannels converter(source_, channels, isa);
    std::vector<const std::uint16_t*> held(reshaped_.size());
    const std::uint32_t top = rows.first + static_cast<std::uint32_t>(index) * band;
    for (std::uint32_t y = top; y < std::min(top + band, rows.end); ++y) {
      for (std::size_t c = 0; c < held.size(); ++c) held[c] = reshaped_[c].row(y).data();
      const dsp::ChannelRows row = held.empty() ? converter.row(y) : held;
      compiled_for(isa, [&] { take(y, row, worker); });
    }
  });
}

void DeepOutput::read(const MutableImageView& rows) {
  const std::size_t stride = rows.width + dsp::row_margin;
  PerWorker<std::uint8_t> scratch(dsp::row_margin + max_components * stride, context_.workspace);
  const std::uint32_t top = std::exchange(next_row_, next_row_ + rows.height);
  for_each_row(channels_of(rows.format), {top, next_row_},
               [&](std::uint32_t y, dsp::ChannelRows channels, unsigned worker) {
                 const MutableImageView pixels = rows_of(rows, y - top, 1);
                 if (channels.size() == 1) return narrow(channels[0], source_.precision, pixels.row(0));
                 const auto bytes = [&](std::size_t c) {
                   return scratch[worker].subspan(dsp::row_margin + c * stride, rows.width);
                 };
                 for (std::size_t c = 0; c < channels.size(); ++c)
                   narrow(channels[c], source_.precision, bytes(c));
                 if (channels.size() == 3) {
                   const dsp::PlaneRows planes{bytes(0).data(), bytes(1).data(), bytes(2).data()};
                   return context_.engine.dsp->merge_rgb(&planes, pixels, {});
                 }
                 for (std::size_t i = 0; i < pixels.row(0).size(); ++i) pixels.data[i] = bytes(i % 4)[i / 4];
               });
}

Image16 DeepOutput::read16(std::optional<PixelFormat> format) && {
  if (planes_.size() == 1 && format == PixelFormat::gray) return reshaped(std::move(planes_[0]), {});
  const Size size = plan_.output();
  const auto count = static_cast<std::uint32_t>(format ? bytes_per_pixel(*format) : planes_.size());
  budget_.claim(count * bytes_of_plane(size.width, size.height), "the pixels");
  Image16 image = make_image16(size, count);
  const std::vector opaque(size.width, static_cast<std::uint16_t>((1U << source_.precision) - 1));
  const std::size_t channels = format ? channels_of(*format) : count;
  for_each_row(channels, {0, size.height}, [&](std::uint32_t y, dsp::ChannelRows rows, unsigned /*worker*/) {
    std::array<const std::uint16_t*, 4> ordered{};
    if (format && channels == 3) {
      ordered.fill(opaque.data());
      for (std::size_t c = 0; c < 3; ++c)
        ordered[colour_offset(*format) + c] = rows[is_blue_first(*format) ? 2 - c : c];
      rows = std::span(ordered).first(count);
    }
    std::uint16_t* pixels = image.row(y).data();
    switch (count) {
      case 2: return interleave<2>(rows, size.width, pixels);
      case 3: return interleave<3>(rows, size.width, pixels);
      default: return interleave<0>(rows, size.width, pixels);
    }
  });
  return image;
}

std::vector<Image16> DeepOutput::read_planes() && {
  std::vector<Image16> planes;
  planes.reserve(planes_.size());
  for (std::size_t c = 0; c < planes_.size(); ++c) {
    planes.push_back(reshaped(std::move(planes_[c]), source_.frame.components[c].sampling));
  }
  return planes;
}

}  // namespace jfif::codec
