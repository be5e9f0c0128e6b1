// Sorting where speed does not matter. Each use of std::stable_sort is kilobytes of code, so these share one.
#pragma once

#include <functional>
#include <utility>
#include <vector>

namespace jfif {

/// The numbers below `count`, in the order that `is_before` gives them. Equal ones keep theirs.
std::vector<std::size_t> sorted_places(std::size_t count,
                                       const std::function<bool(std::size_t, std::size_t)>& is_before);

/// A stable sort, by the least key first.
template <class Item, class Key>
void sort_by(std::vector<Item>& items, Key key) {
  const auto is_before = [&](std::size_t a, std::size_t b) {
    return std::invoke(key, items[a]) < std::invoke(key, items[b]);
  };
  std::vector<std::size_t> from = sorted_places(items.size(), is_before);
  for (std::size_t first = 0; first < from.size(); ++first) {
    std::size_t to = first;
    for (; from[to] != first; to = std::exchange(from[to], to)) std::swap(items[to], items[from[to]]);
    from[to] = to;
  }
}

}  // namespace jfif
