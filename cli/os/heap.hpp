#pragma once

namespace jfif::cli {

/// Has the next few megabytes that this thread allocates come in huge pages, where the system allows. For a
/// photo of a web page's size, the first touches of ordinary pages take as long as the coding: without
/// this, turning one, decoding it to PNG or encoding it tuned takes 20% to 27% longer.
void warm_up_heap();

}  // namespace jfif::cli
