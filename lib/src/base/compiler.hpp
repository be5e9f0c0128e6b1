// All that is asked of the compiler beyond standard C++. Each has a plain fallback, or is used only where
// JFIF_X86_64 says that it exists. Vector intrinsics are in simd/.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#if defined(__GNUC__)
#define JFIF_ALWAYS_INLINE __attribute__((always_inline))
#define JFIF_NEVER_INLINE __attribute__((noinline))
#define JFIF_PRAGMA(words) _Pragma(#words)
#define JFIF_UNROLL(count) JFIF_PRAGMA(GCC unroll count)
#else
#define JFIF_ALWAYS_INLINE
#define JFIF_NEVER_INLINE
#define JFIF_UNROLL(count)
#endif

/// No other pointer in the scope reaches the same memory. GCC, Clang and MSVC all spell it so.
#define JFIF_RESTRICT __restrict

#if defined(__GNUC__) && defined(__x86_64__)
#define JFIF_X86_64
#define JFIF_CPU_HAS(feature) (__builtin_cpu_init(), static_cast<bool>(__builtin_cpu_supports(feature)))
#define JFIF_CPU_IS(model) (__builtin_cpu_init(), static_cast<bool>(__builtin_cpu_is(model)))
/// Compiles a function for AVX2 and its bit instructions, with all that it calls and that can be inlined.
#define JFIF_FLATTEN_FOR_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt"), flatten))
#define JFIF_FLATTEN_FOR_AVX512 \
  __attribute__((target("avx512bw,avx512dq,avx512vl,avx512vbmi,bmi,bmi2,popcnt"), flatten))
/// _mm512_dpwssd_epi32. Highway 1.0.3 enables AVX-VNNI where it means AVX512-VNNI, which hides that.
#define JFIF_VPDPWSSD(sum, a, b) asm("vpdpwssd %2, %1, %0" : "+v"(sum) : "v"(a), "vm"(b))
#endif

namespace jfif {

#if defined(__wasm__) && !defined(__wasm_atomics__)
inline constexpr bool has_threads = false;
#else
inline constexpr bool has_threads = true;
#endif

JFIF_ALWAYS_INLINE inline std::uint64_t swap_bytes(std::uint64_t word) {
#if defined(__wasm_simd128__)
  // WebAssembly has no instruction for it, and shifts and masks would take twenty.
  using Words = std::uint64_t __attribute__((vector_size(16)));
  using Octets = signed char __attribute__((vector_size(16)));
  constexpr Octets backwards{7, 6, 5, 4, 3, 2, 1, 0, 7, 6, 5, 4, 3, 2, 1, 0};
  return Words(__builtin_wasm_swizzle_i8x16(Octets(Words{word, word}), backwards))[0];
#elif defined(__GNUC__)
  return __builtin_bswap64(word);
#else
  std::uint64_t swapped = 0;
  for (int i = 0; i < 8; ++i, word >>= 8) swapped = swapped << 8 | (word & 0xFF);
  return swapped;
#endif
}

/// Moves the low bits of `bits`, in order, to where `mask` has its set bits.
inline std::uint64_t deposit_bits_slowly(std::uint64_t bits, std::uint64_t mask) {
  std::uint64_t result = 0;
  for (; mask != 0; mask &= mask - 1, bits >>= 1) result |= mask & (0 - mask) & (0 - (bits & 1));
  return result;
}

/// The same, only for where deposits_quickly().
JFIF_ALWAYS_INLINE inline std::uint64_t deposit_bits(std::uint64_t bits, std::uint64_t mask) {
#if defined(JFIF_X86_64)
  std::uint64_t result = 0;
  asm volatile("pdep %2, %1, %0" : "=r"(result) : "r"(bits), "rm"(mask));
  return result;
#else
  return deposit_bits_slowly(bits, mask);
#endif
}

/// Moves the bits where `mask` has its set bits, in order, to the low end.
inline std::uint64_t extract_bits_slowly(std::uint64_t bits, std::uint64_t mask) {
  std::uint64_t result = 0;
  for (unsigned at = 0; mask != 0; mask &= mask - 1, ++at)
    result |= (bits >> std::countr_zero(mask) & 1) << at;
  return result;
}

/// The same, only for where deposits_quickly().
JFIF_ALWAYS_INLINE inline std::uint64_t extract_bits(std::uint64_t bits, std::uint64_t mask) {
#if defined(JFIF_X86_64)
  std::uint64_t result = 0;
  asm volatile("pext %2, %1, %0" : "=r"(result) : "r"(bits), "rm"(mask));
  return result;
#else
  return extract_bits_slowly(bits, mask);
#endif
}

/// Asks for the cache line that lies `distance` bytes ahead. It need not exist.
JFIF_ALWAYS_INLINE inline void prefetch_line([[maybe_unused]] const void* from,
                                             [[maybe_unused]] std::size_t distance) {
#if defined(__GNUC__)
  // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not leave its object, and this is never read.
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(from) + distance));
#endif
}

/// Has both computed before anything that follows. Left alone, GCC loads far ahead and runs out of registers.
JFIF_ALWAYS_INLINE inline void settle_here([[maybe_unused]] std::uint64_t& first,
                                           [[maybe_unused]] unsigned& second) {
#if defined(__GNUC__)
  asm volatile("" : "+r"(first), "+r"(second));
#endif
}

/// Gives the value, and hides from the compiler where it came from. GCC would fold a constant or an address
/// into each use, where that takes more instructions than a register.
template <class Value>
JFIF_ALWAYS_INLINE inline Value opaque(Value value) {
#if defined(__GNUC__) && defined(__aarch64__)
  if constexpr (sizeof value == 16) {
    asm("" : "+w"(value));
  } else {
    asm("" : "+r"(value));
  }
#elif defined(JFIF_X86_64)
  asm("" : "+r"(value));
#endif
  return value;
}

/// Has what was stored read back from memory. Taking a vector apart in registers costs more.
template <class Object>
JFIF_ALWAYS_INLINE inline void keep_in_memory([[maybe_unused]] Object& object) {
#if defined(__GNUC__)
  asm("" : "+m"(object));
#endif
}

}  // namespace jfif
