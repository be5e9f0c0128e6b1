// Inputs for kernels.
#pragma once

#include "model/block.hpp"
#include "support/pictures.hpp"

namespace jfif::test {

/// A third of them are the extremes, which is where arithmetic overflows.
template <class T>
std::vector<T> random_values(std::mt19937& random, std::size_t count, int low, int high) {
  std::vector<T> values(count);
  const bool only_extremes = random() % 3 == 0;
  for (T& value : values) {
    value = static_cast<T>(only_extremes ? low + between(random, 0, 1) * (high - low)
                                         : between(random, low, high));
  }
  return values;
}

inline Block random_block(std::mt19937& random, int low, int high, std::size_t used = 64) {
  Block block{};
  std::ranges::copy(random_values<std::int16_t>(random, used, low, high), block.begin());
  return block;
}

}  // namespace jfif::test
