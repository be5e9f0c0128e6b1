#pragma once

#include "base/compiler.hpp"
#include "simd/isa.hpp"

namespace jfif {

#if defined(JFIF_X86_64)
template <class Body>
JFIF_FLATTEN_FOR_AVX2 auto compiled_for_avx2(const Body& body) {
  return body();
}

template <class Body>
JFIF_FLATTEN_FOR_AVX512 auto compiled_for_avx512(const Body& body) {
  return body();
}
#endif

/// Runs plain code as the compiler builds it for AVX2, if `isa` has that. It suits loops that are too many
/// and too simple to be worth a kernel each. The result is the same either way.
template <class Body>
auto compiled_for([[maybe_unused]] Isa isa, const Body& body) {
#if defined(JFIF_X86_64)
  if (isa == Isa::avx2 || isa == Isa::avx512) return compiled_for_avx2(body);
#endif
  return body();
}

/// The same, with AVX-512 too. Each copy adds to the library's size, so it is for loops that fill such
/// vectors.
template <class Body>
auto compiled_wide_for(Isa isa, const Body& body) {
#if defined(JFIF_X86_64)
  if (isa == Isa::avx512) return compiled_for_avx512(body);
#endif
  return compiled_for(isa, body);
}

}  // namespace jfif
