#pragma once

namespace jfif::cli {

/// Has the next few megabytes that this thread allocates come in huge pages, where the system allows. For a
/// photo of a web page's size, the first touches of ordinary pages take as long as the coding: without
/// this, jobs took 0.97 to 1.27 times the CPU time on a busy machine.
void warm_up_heap();

}  // namespace jfif::cli
