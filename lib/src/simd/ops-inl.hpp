// The operations that Highway 1.0.3 lacks. Only this folder has per-CPU intrinsics.
//
// Like every -inl.hpp file, this is compiled once for each target, and so has no include guard.

#include "simd/vectors-inl.hpp"
// The others build on it.
#include "simd/math_ops-inl.hpp"
#include "simd/memory_ops-inl.hpp"
#include "simd/shuffle_ops-inl.hpp"
