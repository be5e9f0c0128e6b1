// Stands in for the parts of the C library that would be the largest, with their tables.
#if defined(__wasm__)
#include <chrono>

// No result depends on their last bit, which differs between C libraries too.
#define JFIF_FROM_MATH(name)                                                             \
  __attribute__((import_module("Math"), import_name(#name))) double math_##name(double); \
  extern "C" double name(double x) {                                                     \
    return math_##name(x);                                                               \
  }

JFIF_FROM_MATH(sin)
JFIF_FROM_MATH(cos)
JFIF_FROM_MATH(cbrt)
JFIF_FROM_MATH(log)
JFIF_FROM_MATH(log2)
JFIF_FROM_MATH(log10)

// The C++ library's own could throw, with the text of every system error.
__attribute__((import_module("host"), import_name("milliseconds"))) double milliseconds();
std::chrono::steady_clock::time_point std::chrono::steady_clock::now() noexcept {
  return time_point(duration_cast<duration>(chrono::duration<double, milli>(::milliseconds())));
}

// The C++ runtime would format its last words with printf, and there is nowhere to print them.
extern "C" void abort_message(const char* /*format*/, ...) {
  __builtin_trap();
}
#endif
