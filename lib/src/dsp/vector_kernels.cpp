// Compiles the pixel kernels for each instruction set. Highway includes this file once for each.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/vector_kernels.cpp"

#include "base/small_decoder.hpp"
#include "dsp/kernels.hpp"
#include "simd/targets.hpp"
// After the targets are chosen.
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if HWY_TARGET & JFIF_VECTOR_TARGETS
#include "dsp/forward_dct-inl.hpp"
#include "dsp/inverse_dct-inl.hpp"
#include "dsp/resample-inl.hpp"
#include "dsp/turn-inl.hpp"
#include "dsp/upsample-inl.hpp"
#include "dsp/widen-inl.hpp"

namespace jfif::dsp::HWY_NAMESPACE {
constexpr Kernels kernels{target_isa,
                          for_writing(widen),
                          for_writing(split_colour),
                          for_writing(forward_dct),
                          for_writing(forward_dct_of_bytes),
                          for_writing(quantize),
                          inverse_dct,
                          for_writing(turn_blocks),
                          to_natural_order,
                          for_writing(to_zigzag_order),
                          upsample,
                          merge<true>,
                          merge<false>,
                          resample_across,
                          resample_down};
}  // namespace jfif::dsp::HWY_NAMESPACE
#endif

#if HWY_ONCE
const jfif::dsp::Kernels& jfif::dsp::kernels_for(Isa isa) {
  return JFIF_FOR_ISA(isa, kernels, plain_kernels);
}
#endif
