#include "encode/encode_memory.hpp"

#include "dsp/resampler.hpp"
#include "model/memory_budget.hpp"

namespace jfif::codec {
namespace {

/// The sample, two bytes for each set of coefficients, and files.
std::uint64_t bytes_per_sample(const EncodeOptions& options) {
  if (options.target_ssimulacra2) return bytes_per_scored_sample;
  if (has_target(options)) return 6;
  if (options.tune != Tune::none || options.progressive) return 3;
  return options.optimize || !options.attachments.empty() ? 1 : 0;
}

}  // namespace

void require_memory_to_encode(Size source, Size size, PixelFormat format, const EncodeOptions& options) {
  if (options.max_memory_bytes == UINT64_MAX) return;
  MemoryBudget budget({.max_memory_bytes = options.max_memory_bytes});
  budget.claim(std::uint64_t{size.width} * size.height * bytes_per_pixel(format) * bytes_per_sample(options),
               "the pixels");
  if (size == source) return;
  const auto across = dsp::Stretch::whole(source.width, size.width);
  const auto down = dsp::Stretch::whole(source.height, size.height);
  const unsigned threads = options.threads != 0 ? options.threads : default_threads();
  budget.claim(dsp::Resampler::memory_for(across, down, format) +
                   dsp::Resampler::working_memory_for(across, down, format, threads),
               "resizing");
}

}  // namespace jfif::codec
