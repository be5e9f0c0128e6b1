#include "dsp/any_planes.hpp"

#include "simd/compiled_for.hpp"

namespace jfif::dsp {
namespace {

/// Whether split_colour() has its sampling.
bool has_usual_sampling(const Frame& frame) {
  const Sampling luma = frame.components[0].sampling;
  for (std::size_t c = 1; c < frame.components.size(); ++c) {
    if (frame.components[c].sampling != (c == 3 ? luma : Sampling{})) return false;
  }
  return std::max(luma.horizontal, luma.vertical) <= 2 || luma == Sampling{4, 1};
}

/// Replaces samples with the means of those that `cover` spans. `Across` is its width, or 0 for any.
template <std::uint32_t Across>
void average_in_place(std::int16_t* samples, std::size_t stride, Size size, Sampling cover) {
  const std::uint32_t across = Across != 0 ? Across : cover.horizontal;
  const auto reciprocal = static_cast<int>(65536 / cover.blocks());
  std::array<int, SamplePlanes::row_unit> sums;
  for (std::size_t y = 0; y < size.height / cover.vertical; ++y) {
    for (std::size_t left = 0; left < size.width / across; left += sums.size()) {
      const std::size_t count = std::min<std::size_t>(sums.size(), size.width / across - left);
      sums.fill(0);
      for (std::size_t row = 0; row < cover.vertical; ++row) {
        const std::int16_t* from = samples + (y * cover.vertical + row) * stride + left * across;
        for (std::size_t x = 0; x < count; ++x) {
          for (std::size_t i = 0; i < across; ++i) sums[x] += from[x * across + i];
        }
      }
      for (std::size_t x = 0; x < count; ++x)
        samples[y * stride + left + x] = static_cast<std::int16_t>((sums[x] * reciprocal + 32768) >> 16);
    }
  }
}

}  // namespace

AnyPlanes::AnyPlanes(const Frame& frame, const Kernels& kernels)
    : frame_(frame), kernels_(kernels), pixels_(kernels), is_usual_(has_usual_sampling(frame)) {}

void AnyPlanes::show(const ImageView& rows, std::uint32_t first_row, bool converts) {
  from_ = converts ? From::converted : From::channels;
  first_row_ = first_row;
  pixels_.show(rows, first_row);
  for (std::size_t c = 0; !converts && c < frame_.components.size(); ++c) {
    const std::size_t offset = colour_offset(rows.format) + (is_blue_first(rows.format) ? 2 - c : c);
    components_[c] = {
        rows.data, rows.stride, {rows.width, rows.height}, {bytes_per_pixel(rows.format), offset}};
  }
}

void AnyPlanes::show(std::span<const ImageView> planes) {
  from_ = From::planes;
  std::ranges::transform(planes, components_.begin(), [](const ImageView& plane) {
    return ByteSamples{plane.data, plane.stride, {plane.width, plane.height}};
  });
}

Sampling AnyPlanes::cover_of(std::size_t component) const {
  const Sampling own = frame_.components[component].sampling;
  return {frame_.max_sampling.horizontal / own.horizontal, frame_.max_sampling.vertical / own.vertical};
}

bool AnyPlanes::can_take_pixels() const {
  return std::ranges::all_of(frame_.components, [most = frame_.max_sampling](const Component& each) {
    return most.horizontal % each.sampling.horizontal == 0 && most.vertical % each.sampling.vertical == 0;
  });
}

void AnyPlanes::read(const Rectangle& area, Sampling sampling, const SamplePlanes& to) const {
  if (from_ == From::converted) {
    pixels_.read(area, is_usual_ ? sampling : Sampling{}, to);
    if (is_usual_) return;
  }
  for (std::size_t c = 0; c < frame_.components.size(); ++c) {
    if (from_ == From::planes) {
      const auto [across, down] = frame_.components[c].sampling;
      widen_padded(
          kernels_, components_[c],
          {area.x / sampling.horizontal * across, 0, area.width / sampling.horizontal * across, 8 * down},
          to.tops[c], to.stride);
      continue;
    }
    if (from_ == From::channels) {
      widen_padded(kernels_, components_[c], {area.x, area.y - first_row_, area.width, area.height},
                   to.tops[c], to.stride);
    }
    const Sampling cover = cover_of(c);
    if (cover == Sampling{}) continue;
    compiled_for(kernels_.isa, [&] {
      const Size size{area.width, area.height};
      cover.horizontal == 2 ? average_in_place<2>(to.tops[c], to.stride, size, cover)
                            : average_in_place<0>(to.tops[c], to.stride, size, cover);
    });
  }
}

ImageView AnyPlanes::rows_below(const Rectangle& area) const {
  return from_ == From::planes || foreseen_.height != 0 ? foreseen_ : pixels_.rows_below(area);
}

}  // namespace jfif::dsp
