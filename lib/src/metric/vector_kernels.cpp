// Compiles the metric's kernels for each instruction set. Highway includes this file once for each.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "metric/vector_kernels.cpp"

#include "base/small_decoder.hpp"
#include "metric/kernels.hpp"
#include "simd/targets.hpp"
// After the targets are chosen.
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if HWY_TARGET & JFIF_VECTOR_TARGETS
#include "metric/errors-inl.hpp"

namespace jfif::metric::HWY_NAMESPACE {
constexpr Kernels kernels{target_isa, for_writing(halve), for_writing(to_xyb), for_writing(blur_down),
                          for_writing(sum_errors)};
}  // namespace jfif::metric::HWY_NAMESPACE
#endif

#if HWY_ONCE
const jfif::metric::Kernels& jfif::metric::kernels_for(Isa isa) {
  return JFIF_FOR_ISA(isa, kernels, plain_kernels);
}
#endif
