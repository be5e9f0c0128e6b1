// The weights for resampling along one axis.
#pragma once

#include <cmath>
#include <cstdint>
#include <jfif/decode.hpp>
#include <span>
#include <vector>

namespace jfif::dsp {

/// The part of a row or column that is resampled, and how many samples it becomes. Sample n covers n to n
/// + 1.
struct Stretch {
  static Stretch whole(std::uint32_t length, std::uint32_t count) {
    return {0, static_cast<double>(length), count};
  }

  /// How many samples there are up to its end.
  [[nodiscard]] std::uint32_t length() const { return static_cast<std::uint32_t>(std::ceil(end)); }
  /// How far the filter reaches to either side, in samples of the coarser grid.
  [[nodiscard]] double lobes() const { return filter == Resampling::lanczos ? 3 : 1; }
  [[nodiscard]] double ratio() const { return (end - first) / (count - overhang); }

  /// The same stretch, `offset` pixels further on, in a plane that has `factor` samples for each `pixels`
  /// pixels.
  [[nodiscard]] Stretch in_plane(std::uint32_t offset, std::uint32_t factor, std::uint32_t pixels) const {
    const double samples = static_cast<double>(count) * factor / pixels;
    return {(offset + first) * factor / pixels, (offset + end) * factor / pixels,
            static_cast<std::uint32_t>(std::ceil(samples)), std::ceil(samples) - samples, filter};
  }

  /// Counts from the first sample that it touches, as a Filter wants it. Returns how many it passes over.
  std::uint32_t drop_start() {
    const auto dropped = static_cast<std::uint32_t>(first);
    first -= dropped;
    end -= dropped;
    return dropped;
  }

  double first = 0;
  double end = 0;
  std::uint32_t count = 0;
  /// The share of the last output that lies past the end, as half of a chroma sample does in an odd picture.
  double overhang = 0;
  Resampling filter = Resampling::lanczos;
};

/// The stretch's filter, widened by the ratio when it shrinks. Nothing outside the stretch has any
/// weight. Each output is (bias() + the weighted sum of `taps` samples from its first on) >> shift.
struct Filter {
  /// Each window starts at a multiple of `alignment`.
  Filter(const Stretch& stretch, std::uint32_t alignment);

  [[nodiscard]] std::span<const std::int16_t> weights_of(std::size_t output) const {
    return std::span(weights).subspan(output * taps, taps);
  }
  [[nodiscard]] int bias() const { return 1 << (shift - 1); }
  /// The most samples that the windows of so many neighbouring outputs span.
  [[nodiscard]] std::size_t widest_reach(std::size_t outputs) const;

  std::vector<std::uint32_t> first;  // It never falls.
  std::size_t taps = 0;              // Even. A window may pass the last sample, with weights of zero.
  std::vector<std::int16_t> weights;
  int shift = 0;
};

}  // namespace jfif::dsp
