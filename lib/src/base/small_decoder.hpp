// The JavaScript package has a module that only decodes, and only what browsers do. A linker drops what is
// never called, but not what a table of kernels or a file's header could lead to. lib/js/CMakeLists.txt
// compiles the files that include this a second time.
#pragma once

namespace jfif {

#if defined(JFIF_SMALL_DECODER)
constexpr bool is_small_decoder = true;
#else
constexpr bool is_small_decoder = false;
#endif

template <class Function>
consteval Function* for_writing(Function* kernel) {
  return is_small_decoder ? nullptr : kernel;
}

}  // namespace jfif
