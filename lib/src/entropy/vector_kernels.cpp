// Compiles the entropy kernels for each instruction set. Highway includes this file once for each.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "entropy/vector_kernels.cpp"

#include "base/small_decoder.hpp"
#include "entropy/kernels.hpp"
#include "simd/targets.hpp"
// After the targets are chosen.
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if HWY_TARGET & JFIF_VECTOR_TARGETS
#include "entropy/progressive/refine-inl.hpp"
#include "entropy/stuffing-inl.hpp"
#include "entropy/write/bit_planes-inl.hpp"
#include "entropy/write/packing-inl.hpp"
#include "entropy/write/symbols-inl.hpp"
#if HWY_TARGET & (HWY_AVX2 | HWY_AVX3_DL)
#include "entropy/sequential/vector_lanes-inl.hpp"
#elif !defined(JFIF_WASM)
#include "entropy/sequential/scalar_lanes-inl.hpp"
#endif

namespace jfif::entropy::HWY_NAMESPACE {
#ifdef JFIF_WASM
constexpr std::nullptr_t run_lanes{};
#endif
constexpr Kernels kernels{
    target_isa, for_writing(list_symbols), for_writing(pack_symbols), for_writing(stuff), unstuff, run_lanes,
    refine,     for_writing(slice_bits)};
}  // namespace jfif::entropy::HWY_NAMESPACE
#endif

#if HWY_ONCE
const jfif::entropy::Kernels& jfif::entropy::kernels_for(Isa isa) {
  return JFIF_FOR_ISA(isa, kernels, plain_kernels);
}
#endif
