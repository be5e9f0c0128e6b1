// ICC profiles, in APP2 segments (ICC.1 B.4).
#pragma once

#include "abi.hpp"

namespace jfif::libjpeg {

/// From the saved markers. The client frees it.
Boolean read_profile(Decompress& info, Byte** profile, unsigned* size);
void write_profile(Compress& info, const Byte* profile, unsigned size);

}  // namespace jfif::libjpeg
