// When one picture is worth more than one thread.
#pragma once

#include <jfif/image.hpp>

namespace jfif::extras {

/// Further threads cost a new process about 2 ms, mostly for their fresh memory. Plain coding repays that
/// from about this size on.
[[nodiscard]] constexpr bool repays_threads(Size picture) {
  return std::uint64_t{picture.width} * picture.height >= 6'000'000;
}

/// Of a picture's threads, those for reading, or for writing, when the two overlap.
[[nodiscard]] constexpr unsigned for_one_side(unsigned threads) {
  return (threads + 1) / 2;
}

}  // namespace jfif::extras
