#include "tune/quality_search.hpp"

#include <utility>

#include "tune/math.hpp"

namespace jfif::tune {
namespace {

constexpr double lowest = -12.3;  // Quality 1.
constexpr double highest = 0;     // Quality 100.

struct Point {
  double position;
  double excess;
};

class Search {
 public:
  explicit Search(const Aim& aim) : aim_(aim) {}

  /// Takes a try's result, and gives the next position if there is one.
  std::optional<double> after(Point point) {
    constexpr int most_tries = 24;
    const std::optional<Point> before = std::exchange(point.excess < aim_.least ? below_ : above_, point);
    ++tries_;
    if ((above_ && above_->excess <= most_after(tries_)) || tries_ == most_tries) return std::nullopt;
    if (below_ && above_) return between(*below_, *above_);
    if (point.position == (below_ ? highest : lowest)) return std::nullopt;
    return std::clamp(point.position + stride_from(point, before), lowest, highest);
  }

 private:
  [[nodiscard]] double most_after(int tries) const {
    return aim_.guess ? std::min(aim_.least + aim_.guess->easing * (1 << (tries - 1)), aim_.most) : aim_.most;
  }

  [[nodiscard]] double wanted() const { return (aim_.least + most_after(tries_ + 1)) / 2; }

  [[nodiscard]] double stride_from(Point point, std::optional<Point> before) const {
    const auto boldness = static_cast<double>(1 << (tries_ - 1));
    if (!aim_.guess) return (below_ ? 1.5 : -1.5) * boldness;
    // Two close tries may show any slope. One that stays flat is believed, so that the end is soon reached.
    const double slope = before ? (point.excess - before->excess) / (point.position - before->position) : 1;
    return (wanted() - point.excess) / std::clamp(slope, 1 / boldness, 2.0);
  }

  /// Interpolates, but stays off the ends, and halves every third time, so that the interval always shrinks.
  [[nodiscard]] std::optional<double> between(Point below, Point above) const {
    const double width = above.position - below.position;
    const double rise = above.excess - below.excess;
    const bool is_jump = aim_.guess && width < 0.1 && rise > 3 * width;
    if (width < 1e-4 || is_jump) return std::nullopt;
    const bool halves = tries_ % 3 == 0 && (tries_ > 3 || !aim_.guess);  // A good guess earns a delay.
    const double share = (wanted() - below.excess) / rise;
    return below.position + width * (halves ? 0.5 : std::clamp(share, 0.05, 0.95));
  }

  Aim aim_;
  int tries_ = 0;
  std::optional<Point> below_;
  std::optional<Point> above_;
};

}  // namespace

float quality_at(double position) {
  const float percentage = exp2_of(static_cast<float>(-position)) - 1;
  return std::clamp(percentage > 100 ? 5000 / percentage : 100 - percentage / 2, 1.0F, 100.0F);
}

double first_position(const Aim& aim) {
  return std::clamp(aim.guess ? aim.guess->position : -5.0, lowest, highest);
}

void search_position(const std::function<std::optional<double>(double)>& excess, const Aim& aim) {
  Search search(aim);
  for (std::optional<double> position = first_position(aim); position;) {
    const std::optional<double> result = excess(*position);
    position = result ? search.after({*position, *result}) : std::nullopt;
  }
}

}  // namespace jfif::tune
