// The example tables of T.81 annex K, which have become the defaults.
#pragma once

#include <jfif/segments.hpp>

namespace jfif::syntax {

/// Tables K.1 and K.2.
const QuantizationSteps& annex_k_steps(bool chroma);

/// Tables K.3 to K.6, in slot 0 for luma and 1 for chroma.
HuffmanTable annex_k_codes(bool is_ac, bool chroma);

/// libjpeg's percentage for a quality of 1 to 100.
int quality_percentage(int quality);

/// Scales as libjpeg does, within what baseline allows.
QuantizationSteps scaled_steps(const QuantizationSteps& steps, int percentage);

}  // namespace jfif::syntax
