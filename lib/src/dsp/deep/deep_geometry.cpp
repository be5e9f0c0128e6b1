#include "dsp/deep/deep_geometry.hpp"

#include "model/pixels.hpp"

namespace jfif::dsp {
namespace {

template <class SampleAt>
Image16 plane_of(Size size, TaskRunner& pool, SampleAt sample_at) {
  Image16 plane = make_image16(size);
  pool.run(size.height, [&](std::size_t index, unsigned /*worker*/) {
    const auto y = static_cast<std::uint32_t>(index);
    const std::span<std::uint16_t> row = plane.row(y);
    for (std::uint32_t x = 0; x < size.width; ++x) row[x] = static_cast<std::uint16_t>(sample_at(x, y));
  });
  return plane;
}

/// The filter's output from `count` samples that lie `step` apart.
std::int64_t filtered(const Filter& filter, std::size_t output, const std::uint16_t* samples,
                      std::size_t count, std::size_t step, unsigned precision) {
  const std::size_t first = filter.first[output];
  const std::span<const std::int16_t> weights =
      filter.weights_of(output).first(std::min(filter.taps, count - first));
  std::int64_t sum = filter.bias();
  for (std::size_t tap = 0; tap < weights.size(); ++tap)
    sum += std::int64_t{weights[tap]} * samples[(first + tap) * step];
  return std::clamp<std::int64_t>(sum >> filter.shift, 0, (1 << precision) - 1);
}

}  // namespace

Image16 averaged(const Image16& plane, const Rectangle& area, std::uint32_t divisor, TaskRunner& pool) {
  const int shift = 2 * std::countr_zero(divisor);
  return plane_of({area.width, area.height}, pool, [&](std::uint32_t x, std::uint32_t y) {
    std::uint32_t sum = divisor * divisor / 2;
    for (std::uint32_t down = 0; down < divisor; ++down) {
      const std::span<const std::uint16_t> row =
          plane.row(std::min((area.y + y) * divisor + down, plane.height - 1));
      for (std::uint32_t across = 0; across < divisor; ++across)
        sum += row[std::min((area.x + x) * divisor + across, plane.width - 1)];
    }
    return sum >> shift;
  });
}

Image16 resampled(const Image16& plane, const Stretch& across, const Stretch& down, unsigned precision,
                  TaskRunner& pool) {
  const Filter horizontal(across, 1);
  const Image16 narrow = plane_of({across.count, plane.height}, pool, [&](std::uint32_t x, std::uint32_t y) {
    return filtered(horizontal, x, plane.row(y).data(), plane.width, 1, precision);
  });
  const Filter vertical(down, 1);
  return plane_of({across.count, down.count}, pool, [&](std::uint32_t x, std::uint32_t y) {
    return filtered(vertical, y, &narrow.samples[x], narrow.height, narrow.width, precision);
  });
}

Image16 turned(const Image16& plane, Turn turn, TaskRunner& pool) {
  const Size size = turn.applied_to({plane.width, plane.height});
  return plane_of(size, pool, [&](std::uint32_t x, std::uint32_t y) {
    const Rectangle from = turn.origin_of({x, y, 1, 1}, size);
    return plane.row(from.y)[from.x];
  });
}

}  // namespace jfif::dsp
