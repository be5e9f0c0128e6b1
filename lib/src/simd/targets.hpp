// Chooses the Highway targets. Include it before any Highway header.
#pragma once

#include "simd/isa.hpp"

#define HWY_WANT_AVX3_DL
#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_DISABLE_PCLMUL_AES
#define HWY_IS_DEBUG_BUILD 0  // Its assertions would need libhwy.so.

#include <hwy/detect_targets.h>

#define JFIF_VECTOR_TARGETS (HWY_SSE4 | HWY_AVX2 | HWY_AVX3_DL | HWY_NEON)
// Highway insists on compiling its static target too. The kernels skip it unless it is one of ours.
#undef HWY_TARGETS
#define HWY_TARGETS ((HWY_ATTAINABLE_TARGETS & JFIF_VECTOR_TARGETS) | HWY_STATIC_TARGET)

// The object called `name` in the namespace of the target for `isa`, or else `plain`.
#if HWY_ARCH_X86_64
#define JFIF_FOR_ISA(isa, name, plain)    \
  ((isa) == Isa::avx512 ? N_AVX3_DL::name \
   : (isa) == Isa::avx2 ? N_AVX2::name    \
   : (isa) == Isa::sse4 ? N_SSE4::name    \
                        : (plain))
#elif HWY_ARCH_ARM_A64 && (HWY_TARGETS & HWY_NEON)
#define JFIF_FOR_ISA(isa, name, plain) ((isa) == Isa::neon ? N_NEON::name : (plain))
#else
#define JFIF_FOR_ISA(isa, name, plain) (static_cast<void>(isa), (plain))
#endif
