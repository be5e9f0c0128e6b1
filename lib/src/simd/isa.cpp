#include "simd/isa.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <jfif/error.hpp>

#include "simd/targets.hpp"

namespace jfif {
namespace {

constexpr std::array<std::string_view, 6> isa_names{"scalar", "sse4", "avx2", "avx512", "neon", "wasm"};

}  // namespace

std::string_view name_of(Isa isa) {
  return isa_names[static_cast<std::size_t>(isa)];
}

// Detected here because Highway's own detection is in libhwy.so, which adds 5 ms to a process's start.
std::vector<Isa> supported_isas() {
  std::vector<Isa> isas{Isa::scalar};
#if defined(JFIF_X86_64)
  if (!JFIF_CPU_HAS("sse4.2") || !JFIF_CPU_HAS("popcnt")) return isas;
  isas.push_back(Isa::sse4);
  if (!JFIF_CPU_HAS("avx2") || !JFIF_CPU_HAS("bmi") || !JFIF_CPU_HAS("bmi2") || !JFIF_CPU_HAS("fma")) {
    return isas;
  }
  isas.push_back(Isa::avx2);
  if (JFIF_CPU_HAS("avx512bw") && JFIF_CPU_HAS("avx512dq") && JFIF_CPU_HAS("avx512vl") &&
      JFIF_CPU_HAS("avx512vbmi") && JFIF_CPU_HAS("avx512vbmi2") && JFIF_CPU_HAS("avx512vnni") &&
      JFIF_CPU_HAS("avx512bitalg") && JFIF_CPU_HAS("avx512vpopcntdq")) {
    isas.push_back(Isa::avx512);
  }
#elif defined(JFIF_NEON)
  isas.push_back(Isa::neon);
#elif defined(JFIF_WASM)
  isas.push_back(Isa::wasm);
#endif
  return isas;
}

bool deposits_quickly([[maybe_unused]] Isa isa) {
#if defined(JFIF_X86_64)
  // AMD's CPUs before Zen 3 take hundreds of cycles for it. Later families are newer than the compiler.
  return isa == Isa::avx512 || (isa == Isa::avx2 && !JFIF_CPU_IS("amdfam15h") && !JFIF_CPU_IS("amdfam17h") &&
                                (JFIF_CPU_IS("intel") || JFIF_CPU_IS("amd")));
#else
  return false;
#endif
}

std::optional<Isa> capped_isa(std::string_view cap) {
  if (!cap.empty() && std::ranges::count(isa_names, cap) == 0) return std::nullopt;
  const std::vector<Isa> isas = supported_isas();
  const auto named = std::ranges::find(isas, cap, name_of);
  return named != isas.end() ? *named : isas.back();
}

std::optional<Isa> chosen_isa() {
  static const std::optional<Isa> isa = [] {
    const char* cap = std::getenv("JFIF_SIMD");
    return capped_isa(cap != nullptr ? cap : "");
  }();
  return isa;
}

Isa active_isa() {
#if defined(JFIF_WASM)
  return Isa::wasm;  // There is no environment to read, and the linker can drop the plain kernels.
#endif
  if (const std::optional<Isa> isa = chosen_isa()) return *isa;
  throw Error(ErrorCode::invalid_argument,
              "the environment's JFIF_SIMD is not one of scalar, sse4, avx2, avx512 and neon", 0,
              "unknown-instruction-set");
}

}  // namespace jfif
