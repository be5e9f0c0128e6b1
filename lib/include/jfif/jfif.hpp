// jfif writes and reads standard JPEG files. This header brings in the whole C++ API.
//
// Ownership: views and spans borrow the caller's memory for the length of a call; everything that is
// returned by value owns its data. The few exceptions say so.
// Errors: failure throws jfif::Error, or std::bad_alloc. What a Sink or Source throws passes through.
// Threads: there is no shared state. Any function may run on any number of threads at once; one
// object belongs to one thread at a time, but for a ThreadPool and a Cancellation. Sinks and sources are
// called on the caller's thread. An object that is not in a call may be used in a forked child.
#pragma once

#include <jfif/check.hpp>
#include <jfif/coefficients.hpp>
#include <jfif/contents.hpp>
#include <jfif/decode.hpp>
#include <jfif/encode.hpp>
#include <jfif/exif.hpp>
#include <jfif/frames.hpp>
#include <jfif/memory.hpp>
#include <jfif/metric.hpp>
#include <jfif/optimize.hpp>
#include <jfif/reencode.hpp>
#include <jfif/segments.hpp>
#include <jfif/stream.hpp>
#include <jfif/thread_pool.hpp>
#include <jfif/transform.hpp>
#include <string_view>

namespace jfif {

/// The library's version, as "major.minor.patch".
[[nodiscard]] JFIF_API std::string_view version() noexcept;

/// The instruction set in use: "scalar", "sse4", "avx2", "avx512" or "neon". The environment variable
/// JFIF_SIMD, read once, caps it. It never changes a byte of output. If it is set to any other word, this is
/// empty, and encoding and decoding throw ErrorCode::invalid_argument.
[[nodiscard]] JFIF_API std::string_view instruction_set() noexcept;

/// What `threads = 0` means: the cores in the affinity mask, or fewer if a container's CPU quota is lower.
[[nodiscard]] JFIF_API unsigned default_threads();

}  // namespace jfif
