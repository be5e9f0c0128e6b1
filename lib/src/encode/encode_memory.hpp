// What encoding allocates, as far as that grows with the picture.
#pragma once

#include "encode/encode_settings.hpp"

namespace jfif::codec {

/// The sample and its copy from each try, two sets of coefficients, and files.
inline constexpr std::uint64_t bytes_per_scored_sample = 7;

/// Throws if a picture of the size `source`, encoded at `size`, needs more than the options allow.
void require_memory_to_encode(Size source, Size size, PixelFormat format, const EncodeOptions& options);

}  // namespace jfif::codec
