// Chooses the Highway targets. Include it before any Highway header.
#pragma once

#include "base/compiler.hpp"
#include "simd/isa.hpp"

#define HWY_WANT_AVX3_DL
#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_DISABLE_PCLMUL_AES
#define HWY_IS_DEBUG_BUILD 0  // Its assertions would need libhwy.so.

// An -inl.hpp file that is compiled alone, as editors do, is compiled for SSE4.
#if defined(JFIF_X86_64) && !defined(HWY_TARGET_INCLUDE)
#define HWY_BASELINE_TARGETS HWY_SSE4
#endif

#include <hwy/detect_targets.h>

// JFIF_FOR_ISA is the object called `name` in the namespace of the target for `isa`, or else `plain`.
#if defined(JFIF_X86_64)
#define JFIF_VECTOR_TARGETS (HWY_SSE4 | HWY_AVX2 | HWY_AVX3_DL)
#define JFIF_FOR_ISA(isa, name, plain)    \
  ((isa) == Isa::avx512 ? N_AVX3_DL::name \
   : (isa) == Isa::avx2 ? N_AVX2::name    \
   : (isa) == Isa::sse4 ? N_SSE4::name    \
                        : (plain))
#elif HWY_ARCH_ARM_A64 && defined(__ARM_NEON) && !defined(__AARCH64EB__)
#define JFIF_NEON
// In newer releases, Highway's "NEON" needs AES too, which not every CPU has and Clang does not assume.
#if defined(HWY_NEON_WITHOUT_AES)
#define JFIF_VECTOR_TARGETS HWY_NEON_WITHOUT_AES
#define JFIF_FOR_ISA(isa, name, plain) ((isa) == Isa::neon ? N_NEON_WITHOUT_AES::name : (plain))
#else
#define JFIF_VECTOR_TARGETS HWY_NEON
#define JFIF_FOR_ISA(isa, name, plain) ((isa) == Isa::neon ? N_NEON::name : (plain))
#endif
#elif defined(__wasm_simd128__)
#define JFIF_WASM
#define JFIF_VECTOR_TARGETS HWY_WASM
#define JFIF_FOR_ISA(isa, name, plain) ((isa) == Isa::wasm ? N_WASM::name : (plain))
#else
#define JFIF_VECTOR_TARGETS 0
#define JFIF_FOR_ISA(isa, name, plain) (static_cast<void>(isa), (plain))
#endif

// Highway insists on compiling its static target too. The kernels skip it unless it is one of ours. Ours are
// compiled whether or not Highway offers them, so a build has the kernels that isa.cpp names, or it fails.
#undef HWY_TARGETS
#define HWY_TARGETS (JFIF_VECTOR_TARGETS | HWY_STATIC_TARGET)
