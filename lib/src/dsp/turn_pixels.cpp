#include "dsp/turn_pixels.hpp"

#include "base/bytes.hpp"

namespace jfif::dsp {
namespace {

template <std::size_t PixelSize>
void gather_pixels(const std::uint8_t* from, std::ptrdiff_t distance, std::ptrdiff_t count,
                   std::uint8_t* to) {
  for (std::ptrdiff_t i = 0; i < count; ++i, to += PixelSize) std::memcpy(to, from + i * distance, PixelSize);
}

}  // namespace

void place_turned(const ImageView& rows, std::uint32_t first_row, Turn turn, const MutableImageView& turned,
                  TaskRunner& pool) {
  const Size stored = turn.applied_to({turned.width, turned.height});
  assert(rows.width == stored.width && first_row + rows.height <= stored.height &&
         rows.format == turned.format);
  const std::size_t size = bytes_per_pixel(rows.format);
  const auto gather = size == 1 ? gather_pixels<1> : size == 3 ? gather_pixels<3> : gather_pixels<4>;
  // How far it is in the source from one pixel of a turned row to the next.
  const std::ptrdiff_t distance =
      (turn.transposes ? rows.stride : static_cast<std::ptrdiff_t>(size)) * (turn.mirrors_x ? -1 : 1);

  const auto place_rows = [&](std::size_t index, unsigned /*worker*/) {
    const auto top = static_cast<std::uint32_t>(index) * turn_unit;
    const Rectangle area =
        turn.applied_to({0, first_row + top, rows.width, std::min(turn_unit, rows.height - top)}, stored);
    for (std::uint32_t y = area.y; y < area.y + area.height; ++y) {
      const Rectangle from = turn.origin_of({area.x, y, 1, 1}, {turned.width, turned.height});
      gather(&rows.row(from.y - first_row)[from.x * size], distance, static_cast<std::ptrdiff_t>(area.width),
             &turned.row(y)[area.x * size]);
    }
  };
  pool.run(ceil_div(rows.height, turn_unit), std::ref(place_rows));
}

}  // namespace jfif::dsp
