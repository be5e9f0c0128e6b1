#pragma once

namespace jfif::cli {

/// Has the next few megabytes that this thread allocates come in huge pages, where the system allows. For a
/// photo of a web page's size, the first touches of ordinary pages take as long as the coding: without
/// this, decoding or re-encoding one of 0.4 megapixels takes 1.2 to 1.5 times as long.
void warm_up_heap();

}  // namespace jfif::cli
