#pragma once

#include "bench/settings.hpp"

namespace jfif::bench {

/// Races two threads on one picture against a control: two pictures at once, on a thread each. A second core
/// may be worth less than the first, and the control shows by how much.
void print_threads_against_control(std::span<const Image> photos);

}  // namespace jfif::bench
