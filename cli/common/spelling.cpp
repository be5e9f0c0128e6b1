#include "common/spelling.hpp"

#include <algorithm>

#include "os/terminal.hpp"

namespace jfif::cli {
namespace {

std::string bare(const std::string& word) {
  constexpr std::size_t longest = 64;
  return lowercase(word.substr(std::min(word.find_first_not_of('-'), word.size()), longest));
}

/// How many letters must be added, dropped, changed or swapped with the next.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector edits(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& least = edits[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      least = std::min(
          {edits[i - 1][j] + 1, edits[i][j - 1] + 1, edits[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        least = std::min(least, edits[i - 2][j - 2] + 1);
    }
  }
  return edits.back().back();
}

}  // namespace

std::optional<std::string> nearest(const std::string& word, const std::vector<std::string>& names) {
  const std::string typed = bare(word);
  std::optional<std::string> best;
  std::size_t least = SIZE_MAX;
  for (const std::string& name : names) {
    const std::string known = bare(name);
    const std::size_t edits = edit_distance(typed, known);
    const bool is_part = typed.size() >= 3 &&
                         (known.find(typed) != std::string::npos || typed.find(known) != std::string::npos);
    if (!is_part && edits > (typed.size() + 1) / 3) continue;
    // A part is nearer than two slips.
    const std::size_t distance = std::min<std::size_t>(2 * edits, is_part ? 3 : SIZE_MAX);
    if (distance < least) best = name;
    least = std::min(least, distance);
  }
  return best;
}

}  // namespace jfif::cli
