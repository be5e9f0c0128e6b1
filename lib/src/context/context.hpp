// What every job is done with. Nothing below the public functions chooses kernels for itself, so that tests
// and the benchmark can.
#pragma once

#include <jfif/jfif.hpp>

#include "base/input.hpp"
#include "base/workspace.hpp"
#include "dsp/kernels.hpp"
#include "entropy/kernels.hpp"
#include "metric/kernels.hpp"

namespace jfif::codec {

struct Engine {
  static Engine of(Isa isa) {
    return {&dsp::kernels_for(isa), &entropy::kernels_for(isa), &metric::kernels_for(isa)};
  }
  static Engine active() { return of(active_isa()); }

  const dsp::Kernels* dsp;
  const entropy::Kernels* entropy;
  const metric::Kernels* metric = &metric::plain_kernels;
};

/// An engine, and all that is kept from one picture to the next. It serves one picture at a time.
class Context {
 public:
  Context() : Context(Engine::active()) {}
  explicit Context(Engine kernels) : engine(kernels) {}

  /// They last until the next call. The input, which stands at the scan's start, shows how much is worth
  /// building.
  entropy::ScanTables tables_for(const Scan& scan, const Input& input);

  const Engine engine;
  Workspace workspace;
  entropy::LaneSizes lane_sizes;

 private:
  std::unique_ptr<entropy::CodeTables> tables_;
};

/// A Decoder's or Encoder's context is made when it is first needed, so that making or moving one cannot
/// fail.
template <class State>
State& made(std::unique_ptr<State>& state) {
  if (!state) state = std::make_unique<State>();
  return *state;
}

// The public functions of the same names.
Decoded decode(Bytes file, const DecodeOptions& options, Context& context);
std::vector<Warning> decode_into(Bytes file, const MutableImageView& destination,
                                 const DecodeOptions& options, Context& context);
std::vector<Warning> decode_yuv_into(Bytes file, const MutablePlanes& planes, const DecodeOptions& options,
                                     Context& context);
void encode(const ImageView& source, const EncodeOptions& options, const Sink& sink, Context& context);
void encode_yuv(const YuvView& source, const EncodeOptions& options, const Sink& sink, Context& context);
std::vector<Finding> check(Bytes file, Bytes tables, const Limits& limits, Context& context);
Transformed transform(Bytes file, const TransformOptions& options, Context& context);
Optimized optimize(Bytes file, const OptimizeOptions& options, Context& context);
std::optional<double> ssimulacra2(const ImageView& original, const ImageView& distorted,
                                  const Execution& execution, Context& context);
Adapted adapt(Contents contents, const Change& change, Engine engine, const Cancellation* cancellation);
/// Throws for the first loss, if there is one.
void require_no_loss(const Adapted& adapted);

}  // namespace jfif::codec
