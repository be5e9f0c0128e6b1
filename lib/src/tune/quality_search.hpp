#pragma once

#include <functional>
#include <optional>

namespace jfif::tune {

/// Qualities are searched by their position: minus the log of the tables' scale, from -12.3 for quality 1 to
/// 0 for 100. Log size, PSNR and the log of what a score lacks to 100 are all nearly linear in it.
float quality_at(double position);

struct Aim {
  /// For tries that are dear. The excess must then rise about as the position does.
  struct Guess {
    double position;
    /// The first try may end the search only with this much more than the least excess, and each next one
    /// with twice as much.
    double easing;
  };

  /// The search ends at an excess from `least` to `most`.
  double least = 0;
  double most = 0;
  std::optional<Guess> guess{};
};

double first_position(const Aim& aim);

/// Calls `excess` with positions that close in on where it crosses zero. It should rise with the position,
/// but need not be smooth. The search also ends when there is no crossing or nothing more to gain, when
/// `excess` gives nothing, and with a guess at a jump. The caller keeps the best that it has seen.
void search_position(const std::function<std::optional<double>(double position)>& excess, const Aim& aim);

}  // namespace jfif::tune
