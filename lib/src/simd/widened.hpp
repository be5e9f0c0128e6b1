#pragma once

#include "simd/isa.hpp"

namespace jfif {

#if defined(__x86_64__)
template <class Body>
[[gnu::target("avx2,bmi,bmi2,popcnt"), gnu::flatten]] auto run_with_avx2(const Body& body) {
  return body();
}
#endif

/// Runs plain code as the compiler builds it for AVX2 and its bit instructions, where that is in use. It
/// suits loops that are too many and too simple to be worth a kernel and a twin each. The result is the same
/// either way.
template <class Body>
auto widened(const Body& body) {
#if defined(__x86_64__)
  if (active_isa() >= Isa::avx2) return run_with_avx2(body);
#endif
  return body();
}

}  // namespace jfif
