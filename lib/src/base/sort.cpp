#include "base/sort.hpp"

#include <algorithm>
#include <numeric>

namespace jfif {

std::vector<std::size_t> sorted_places(std::size_t count,
                                       const std::function<bool(std::size_t, std::size_t)>& is_before) {
  std::vector<std::size_t> places(count);
  std::iota(places.begin(), places.end(), 0);
  std::ranges::stable_sort(places, std::ref(is_before));
  return places;
}

}  // namespace jfif
