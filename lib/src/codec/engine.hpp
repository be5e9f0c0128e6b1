// The library's entry points with the kernels as a parameter, so that tests and the benchmark can choose.
#pragma once

#include <jfif/jfif.hpp>

#include "dsp/kernels.hpp"
#include "entropy/kernels.hpp"

namespace jfif::codec {

struct Engine {
  static Engine of(Isa isa) { return {&dsp::kernels_for(isa), &entropy::kernels_for(isa)}; }
  static Engine active() { return of(active_isa()); }

  const dsp::Kernels* dsp;
  const entropy::Kernels* entropy;
};

void encode(const ImageView& source, const EncodeOptions& options, const Sink& sink, Engine engine);
Decoded decode(Bytes file, const DecodeOptions& options, Engine engine);
std::vector<Warning> decode_into(Bytes file, const MutableImageView& destination,
                                 const DecodeOptions& options, Engine engine);

}  // namespace jfif::codec
