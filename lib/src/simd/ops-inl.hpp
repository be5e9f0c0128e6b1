// The operations that Highway 1.0.3 lacks. Only this folder has per-CPU intrinsics.
//
// Like every -inl.hpp file, this is compiled once for each target. Those that several others include have
// Highway's kind of include guard, which opens again for the next target.

#include "simd/math_ops-inl.hpp"
#include "simd/memory_ops-inl.hpp"
#include "simd/shuffle_ops-inl.hpp"
