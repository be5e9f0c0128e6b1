#include "tune/quality_search.hpp"

#include <optional>

#include "tune/math.hpp"

namespace jfif::tune {
namespace {

// Log size and PSNR are both nearly linear in the log of the tables' scale, so that is what is searched.
constexpr double lowest = -12.3;  // Quality 1.
constexpr double highest = 0;     // Quality 100.

float quality_at(double position) {
  const float percentage = exp2_of(static_cast<float>(-position)) - 1;
  return std::clamp(percentage > 100 ? 5000 / percentage : 100 - percentage / 2, 1.0F, 100.0F);
}

struct Point {
  double position;
  double excess;
};

}  // namespace

void search_quality(const std::function<double(float)>& excess, double least, double most) {
  constexpr int most_tries = 24;
  std::optional<Point> below;
  std::optional<Point> above;
  double position = -5;
  double stride = 1.5;
  for (int tries = 0; tries < most_tries; ++tries) {
    const Point point{position, excess(quality_at(position))};
    if (point.excess >= least && point.excess <= most) return;
    (point.excess < least ? below : above) = point;
    if (below && above) {
      const double width = above->position - below->position;
      if (width < 1e-4) return;
      // Interpolate, but stay off the ends, and halve every third time, so that the interval always shrinks.
      const double share = ((least + most) / 2 - below->excess) / (above->excess - below->excess);
      position = below->position + width * (tries % 3 == 2 ? 0.5 : std::clamp(share, 0.05, 0.95));
    } else {
      if (position == (below ? highest : lowest)) return;
      position = std::clamp(position + (below ? stride : -stride), lowest, highest);
      stride *= 2;
    }
  }
}

}  // namespace jfif::tune
