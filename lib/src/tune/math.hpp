// Functions from plain arithmetic. The logarithm and the power are good to about 0.01%: the C library's may
// differ in the last bit from one CPU to the next, and tuned files must not.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

namespace jfif::tune {

/// std::clamp() chooses between references, which keeps a loop out of vectors.
constexpr float within(float x, float least, float most) {
  const float raised = x < least ? least : x;
  return most < raised ? most : raised;
}

/// For a positive number.
inline float log2_of(float x) {
  const auto bits = std::bit_cast<std::int32_t>(x);
  const float t = std::bit_cast<float>((bits & 0x7FFFFF) | 0x3F800000) - 1;
  return static_cast<float>((bits >> 23) - 127) +
         t * (1.4380675F + t * (-0.6746666F + t * (0.3179700F - t * 0.0813709F)));
}

inline float exp2_of(float x) {
  const float biased = within(x, -60, 60) + 127;
  const auto whole = static_cast<std::int32_t>(biased);
  const float t = biased - static_cast<float>(whole);
  return std::bit_cast<float>(whole << 23) * (1 + t * (0.6954300F + t * (0.2269401F + t * 0.0776299F)));
}

}  // namespace jfif::tune
