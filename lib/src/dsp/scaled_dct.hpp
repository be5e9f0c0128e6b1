#pragma once

#include "dsp/kernels.hpp"

namespace jfif::dsp {

/// Kernels::inverse_dct for the sizes that it lacks, up to 16. A block's cosines are sampled at so many
/// points a side, without the frequencies that those cannot hold, which is libjpeg's way.
void scaled_inverse_dct(const Kernels& kernels, const BlockRow& row, const Block& steps, unsigned size,
                        std::uint8_t* samples, std::size_t stride);

constexpr bool has_inverse_kernel(unsigned size) {
  return size == 8 || size == 4 || size <= 2;
}

}  // namespace jfif::dsp
