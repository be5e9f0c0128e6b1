#pragma once

#include <cmath>

namespace jfif::metric {

/// For an exponent from 0 to under 1, and good to nine digits. The C library's pow() may differ in the last
/// bit from one system to the next, and square roots do not: each bit of the exponent stands for one more of
/// them.
inline double fractional_power(double base, double exponent) {
  double power = 1;
  for (int bit = 0; bit < 36; ++bit) {
    base = std::sqrt(base);
    exponent *= 2;
    if (exponent < 1) continue;
    power *= base;
    exponent -= 1;
  }
  return power;
}

}  // namespace jfif::metric
