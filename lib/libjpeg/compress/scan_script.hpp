// The scans that a client asks for.
#pragma once

#include <jfif/frames.hpp>

#include "abi.hpp"

namespace jfif::libjpeg {

/// libjpeg's usual progression.
void set_simple_progression(Compress& info);
bool has_simple_progression(const Compress& info);

/// It sets `progressive_mode` by the script.
void check_script(Compress& info);
/// After that. It calls nothing back.
std::vector<ScanPlan> plan_scans(Compress& info, Size size);

}  // namespace jfif::libjpeg
