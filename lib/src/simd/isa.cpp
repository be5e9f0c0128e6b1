#include "simd/isa.hpp"

#include <array>
#include <cstdlib>

namespace jfif {

std::string_view name_of(Isa isa) {
  constexpr std::array<std::string_view, 5> names{"scalar", "sse4", "avx2", "avx512", "neon"};
  return names[static_cast<std::size_t>(isa)];
}

// Detected here because Highway's own detection is in libhwy.so, which adds 5 ms to a process's start.
std::vector<Isa> supported_isas() {
  std::vector<Isa> isas{Isa::scalar};
#if defined(__x86_64__)
#define JFIF_HAS(feature) static_cast<bool>(__builtin_cpu_supports(feature))
  __builtin_cpu_init();
  if (!JFIF_HAS("sse4.2") || !JFIF_HAS("popcnt")) return isas;
  isas.push_back(Isa::sse4);
  if (!JFIF_HAS("avx2") || !JFIF_HAS("bmi") || !JFIF_HAS("bmi2") || !JFIF_HAS("fma")) return isas;
  isas.push_back(Isa::avx2);
  if (JFIF_HAS("avx512bw") && JFIF_HAS("avx512dq") && JFIF_HAS("avx512vl") && JFIF_HAS("avx512vbmi") &&
      JFIF_HAS("avx512vbmi2") && JFIF_HAS("avx512vnni") && JFIF_HAS("avx512bitalg") &&
      JFIF_HAS("avx512vpopcntdq")) {
    isas.push_back(Isa::avx512);
  }
#undef JFIF_HAS
#elif defined(__aarch64__) && !defined(__AARCH64EB__)
  isas.push_back(Isa::neon);
#endif
  return isas;
}

Isa capped_isa(std::string_view cap) {
  const std::vector<Isa> isas = supported_isas();
  for (const Isa isa : isas) {
    if (name_of(isa) == cap) return isa;
  }
  return isas.back();
}

Isa active_isa() {
  static const Isa isa = [] {
    const char* cap = std::getenv("JFIF_SIMD");
    return capped_isa(cap != nullptr ? cap : "");
  }();
  return isa;
}

}  // namespace jfif
